using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using CollarRig.Protocol;

namespace CollarRig.Rig.Captures;

/// <summary>Writes bytes as lines of text, each after the time at which it began.</summary>
internal sealed class TimedLines(CaptureFile file)
{
    private const long PauseNs = 50 * Ns.Millisecond;
    private const int LongestLine = 400;

    private readonly List<byte> _pending = [];
    private long _lastNs;
    private int _column;

    // A line ends at a line feed, at the zero that ends a COBS frame, or at a pause.
    public void Write(long timeNs, ReadOnlySpan<byte> bytes)
    {
        _pending.Clear();
        if (timeNs - _lastNs > PauseNs)
        {
            EndLine();
        }

        _lastNs = timeNs;
        foreach (byte next in bytes)
        {
            if (next is not (0 or (byte)'\n' or (byte)'\r'))
            {
                Add(next);
            }

            if (next is 0 or (byte)'\n' || _column >= LongestLine)
            {
                EndLine();
            }
        }

        file.Write(CollectionsMarshal.AsSpan(_pending));
    }

    private void Add(byte next)
    {
        if (_column++ == 0)
        {
            _pending.AddRange(Encoding.ASCII.GetBytes(
                string.Create(CultureInfo.InvariantCulture, $"{Ns.ToSeconds(_lastNs),14:F6} ")));
        }

        if (next is >= 0x20 and < 0x7F and not (byte)'\\')
        {
            _pending.Add(next);
            return;
        }

        var digits = "0123456789ABCDEF"u8;
        _pending.Add((byte)'\\');
        _pending.Add((byte)'x');
        _pending.Add(digits[next >> 4]);
        _pending.Add(digits[next & 15]);
    }

    private void EndLine()
    {
        if (_column > 0)
        {
            _pending.Add((byte)'\n');
            _column = 0;
        }
    }
}
