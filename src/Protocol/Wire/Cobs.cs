namespace CollarRig.Protocol.Wire;

/// <summary>
/// Consistent overhead byte stuffing (Cheshire and Baker 1999), which frees zero to mark a frame's end.
/// </summary>
internal static class Cobs
{
    private const int LongestRun = 254;

    public static int MaxEncodedLength(int length) => length + (length / LongestRun) + 1;

    public static int Encode(ReadOnlySpan<byte> bytes, Span<byte> encoded)
    {
        int length = 0;
        while (bytes.Length > LongestRun)
        {
            // A block ends at a zero, which its last code stands for, unless it is one run of the longest kind.
            int zero = bytes[..LongestRun].LastIndexOf((byte)0);
            length += EncodeBlock(bytes[..(zero < 0 ? LongestRun : zero)], encoded[length..]);
            bytes = bytes[(zero < 0 ? LongestRun : zero + 1)..];
        }

        return length + EncodeBlock(bytes, encoded[length..]);
    }

    /// <summary>Returns the decoded length, or -1 if the bytes are not COBS. It may decode in place.</summary>
    public static int Decode(ReadOnlySpan<byte> encoded, Span<byte> bytes)
    {
        int length = 0;
        while (!encoded.IsEmpty)
        {
            // Runs are short, so all are moved at once, and the codes between them are then turned to zeros.
            int code = encoded[0];
            int end = 0;
            for (int last = 0; end < encoded.Length && last <= LongestRun; end += last)
            {
                last = encoded[end];
                if (last == 0 || end + last > encoded.Length)
                {
                    return -1;
                }
            }

            var block = bytes.Slice(length, end - 1);
            encoded[1..end].CopyTo(block);
            for (int at = code - 1; at < end - 1; at += code)
            {
                code = block[at];
                block[at] = 0;
            }

            length += end - 1;
            encoded = encoded[end..];
        }

        return length;
    }

    // Each zero becomes the distance to the next, or to the end. Masks take the place of a branch on every byte.
    private static int EncodeBlock(ReadOnlySpan<byte> block, Span<byte> encoded)
    {
        var rest = encoded.Slice(1, block.Length);
        int next = block.Length;
        for (int i = block.Length - 1; i >= 0; i--)
        {
            int isZero = (block[i] - 1) >> 31;
            int distance = (next - i) & isZero;
            rest[i] = (byte)(block[i] | distance);
            next -= distance;
        }

        encoded[0] = (byte)(next + 1);
        return block.Length + 1;
    }
}
