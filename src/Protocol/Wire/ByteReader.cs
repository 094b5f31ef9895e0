using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using CollarRig.Algorithm;

namespace CollarRig.Protocol.Wire;

/// <summary>
/// Takes little-endian fields from bytes of any length. Past the end it gives zeros and remembers, so a decoder
/// reads all its fields and then asks <see cref="IsExact"/> once.
/// </summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    public const int SampleSize = 6;

    private ReadOnlySpan<byte> _rest = bytes;

    public bool Overran { get; private set; }

    /// <summary>Every field was there, and nothing is left over.</summary>
    public readonly bool IsExact => !Overran && _rest.IsEmpty;

    public readonly int Remaining => _rest.Length;

    private static ReadOnlySpan<byte> Zeros => [0, 0, 0, 0, 0, 0, 0, 0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte U8() => Take(1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ushort U16() => BinaryPrimitives.ReadUInt16LittleEndian(Take(2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint U32() => BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    public ulong U64() => BinaryPrimitives.ReadUInt64LittleEndian(Take(8));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Sample Sample() => new((short)U16(), (short)U16(), (short)U16());

    public ReadOnlySpan<byte> Rest()
    {
        var rest = _rest;
        _rest = default;
        return rest;
    }

    /// <summary>The rest as printable ASCII, with '?' for any other byte.</summary>
    public string RestAsText() =>
        string.Concat(Encoding.ASCII.GetString(Rest()).Select(c => char.IsControl(c) ? '?' : c));

    /// <summary>Reads whole samples while they fit, and returns how many. They lie in memory as on the wire.</summary>
    public int Samples(scoped Span<Sample> samples)
    {
        int count = Math.Min(samples.Length, _rest.Length / SampleSize);
        Take(count * SampleSize).CopyTo(MemoryMarshal.AsBytes(samples));
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Take(int count)
    {
        if (_rest.Length < count)
        {
            Overran = true;
            _rest = default;
            return Zeros;
        }

        var field = _rest[..count];
        _rest = _rest[count..];
        return field;
    }
}
