using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Motion.Text;

/// <summary>
/// Lists the bytes of a text at which a plain cell stops: separators, quotes, and control characters up to the
/// carriage return. It has no branch that depends on the text, so cells of uneven width cost nothing more.
/// </summary>
internal sealed class Stops(byte separator)
{
    /// <summary>The longest text, which is short enough to stay in the processor's nearest cache.</summary>
    public const int MostBytes = 1 << 13;

    /// <summary>The text is read in whole steps of this many bytes, and any rest is ignored.</summary>
    public const int Step = 16;

    // For each byte, the places of its set bits, packed from the low end.
    private static readonly ulong[] PlacesOfBits = ListPlacesOfBits();

    // Eight entries are always written, however few of them count.
    private readonly ushort[] _offsets = new ushort[MostBytes + 8];
    private readonly byte[] _bytes = new byte[MostBytes + 8];
    private int _count;

    public ReadOnlySpan<ushort> Offsets => _offsets.AsSpan(0, _count);

    /// <summary>What stands at each of the <see cref="Offsets"/>.</summary>
    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _count);

    public void Find(ReadOnlySpan<byte> text)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(text.Length, MostBytes);
        ref byte first = ref MemoryMarshal.GetReference(text);
        ref ulong places = ref MemoryMarshal.GetArrayDataReference(PlacesOfBits);
        ref ushort offsets = ref MemoryMarshal.GetArrayDataReference(_offsets);
        ref byte bytes = ref MemoryMarshal.GetArrayDataReference(_bytes);
        var separators = Vector128.Create(separator);
        var offset = Vector128<ushort>.Zero;
        nuint count = 0;
        for (nuint at = 0; at + Step <= (nuint)text.Length; at += Step, offset += Vector128.Create((ushort)Step))
        {
            var chunk = Vector128.LoadUnsafe(ref first, at);
            uint found = (Vector128.Equals(chunk, separators) | Vector128.Equals(chunk, Vector128.Create((byte)'"'))
                | Vector128.LessThanOrEqual(chunk, Vector128.Create((byte)'\r'))).ExtractMostSignificantBits();
            var low = Vector128.CreateScalar(Unsafe.Add(ref places, found & 0xFF)).AsByte();
            var high = Vector128.CreateScalar(Unsafe.Add(ref places, found >> 8)).AsByte() + Vector128.Create((byte)8);
            Write(chunk, low, offset, ref offsets, ref bytes, count);
            Write(chunk, high, offset, ref offsets, ref bytes, count + (uint)BitOperations.PopCount(found & 0xFF));
            count += (uint)BitOperations.PopCount(found);
        }

        _count = (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(
        Vector128<byte> chunk,
        Vector128<byte> places,
        Vector128<ushort> offset,
        ref ushort offsets,
        ref byte bytes,
        nuint at)
    {
        (Vector128.WidenLower(places) + offset).StoreUnsafe(ref offsets, at);
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref bytes, at), Vector128.ShuffleNative(chunk, places).AsUInt64()[0]);
    }

    private static ulong[] ListPlacesOfBits()
    {
        var places = new ulong[256];
        for (int bits = 1; bits < places.Length; bits++)
        {
            places[bits] = (places[bits & (bits - 1)] << 8) | (uint)BitOperations.TrailingZeroCount(bits);
        }

        return places;
    }
}
