using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using CollarRig.Algorithm;

namespace CollarRig.Protocol.Wire;

/// <summary>Appends little-endian fields to a buffer that the caller has sized.</summary>
internal ref struct ByteWriter(Span<byte> buffer)
{
    private readonly Span<byte> _buffer = buffer;

    public int Length { get; private set; }

    public readonly Span<byte> Written => _buffer[..Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void U8(int value) => _buffer[Length++] = (byte)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void U16(int value) => BinaryPrimitives.WriteUInt16LittleEndian(Take(2), (ushort)value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void U32(uint value) => BinaryPrimitives.WriteUInt32LittleEndian(Take(4), value);

    public void U64(ulong value) => BinaryPrimitives.WriteUInt64LittleEndian(Take(8), value);

    public void Bytes(scoped ReadOnlySpan<byte> bytes) => bytes.CopyTo(Take(bytes.Length));

    public void Ascii(string text) => Encoding.ASCII.GetBytes(text, Take(text.Length));

    /// <summary>Samples lie in memory as on the wire, since x86-64 and arm64 are little-endian.</summary>
    public void Samples(scoped ReadOnlySpan<Sample> samples) => Bytes(MemoryMarshal.AsBytes(samples));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Take(int count)
    {
        var field = _buffer.Slice(Length, count);
        Length += count;
        return field;
    }
}
