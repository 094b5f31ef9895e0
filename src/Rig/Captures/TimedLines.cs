using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using CollarRig.Protocol;

namespace CollarRig.Rig.Captures;

/// <summary>Writes bytes as lines of text, each after the time at which it began.</summary>
internal sealed class TimedLines(CaptureFile file)
{
    private const long PauseNs = 50 * Ns.Millisecond;
    private const int LongestLine = 400;

    // Each byte's text, padded to four bytes. Looking it up avoids a branch that binary data would make random.
    private static readonly uint[] Texts = ListTexts();

    private readonly ArrayBufferWriter<byte> _pending = new();
    private long _lastNs;
    private int _column;

    // A line ends at a line feed, at the zero that ends a COBS frame, or at a pause.
    public void Write(long timeNs, ReadOnlySpan<byte> bytes)
    {
        _pending.ResetWrittenCount();
        if (timeNs - _lastNs > PauseNs)
        {
            EndLine();
        }

        _lastNs = timeNs;
        while (!bytes.IsEmpty)
        {
            var part = bytes[..Math.Min(bytes.Length, LongestLine - _column)];
            int end = part.IndexOfAny((byte)0, (byte)'\n', (byte)'\r');
            Add(end < 0 ? part : part[..end]);
            if ((end >= 0 && part[end] != '\r') || _column == LongestLine)
            {
                EndLine();
            }

            bytes = bytes[(end < 0 ? part.Length : end + 1)..];
        }

        file.Write(_pending.WrittenSpan);
    }

    private static uint[] ListTexts()
    {
        var texts = new uint[256];
        for (int next = 0; next < texts.Length; next++)
        {
            texts[next] = next is >= 0x20 and < 0x7F and not '\\'
                ? (uint)next
                : BinaryPrimitives.ReadUInt32LittleEndian(Encoding.ASCII.GetBytes($"\\x{next:X2}"));
        }

        return texts;
    }

    private void Add(ReadOnlySpan<byte> bytes)
    {
        if (_column == 0 && !bytes.IsEmpty)
        {
            _pending.Write(Encoding.ASCII.GetBytes(
                string.Create(CultureInfo.InvariantCulture, $"{Ns.ToSeconds(_lastNs),14:F6} ")));
        }

        var room = _pending.GetSpan(sizeof(uint) * bytes.Length);
        int length = 0;
        foreach (byte next in bytes)
        {
            uint text = Texts[next];
            BinaryPrimitives.WriteUInt32LittleEndian(room[length..], text);
            length += 1 + (3 * (text > byte.MaxValue ? 1 : 0));
        }

        _pending.Advance(length);
        _column += bytes.Length;
    }

    private void EndLine()
    {
        if (_column > 0)
        {
            _pending.Write("\n"u8);
            _column = 0;
        }
    }
}
