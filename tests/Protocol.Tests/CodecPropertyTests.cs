using System.Text;
using CollarRig.Algorithm;
using CollarRig.Protocol.Ble;
using CollarRig.Protocol.Maze;
using CollarRig.Protocol.TestPort;
using CollarRig.Protocol.Wire;
using CsCheck;

namespace CollarRig.Protocol.Tests;

public sealed class CodecPropertyTests
{
    private static readonly Gen<byte> ZeroHeavy = Gen.Frequency((1, Gen.Const((byte)0)), (6, Gen.Byte));
    private static readonly Gen<short> Count = Gen.Short[Sample.Min, Sample.Max];

    [Test]
    public void Cobs_round_trips_without_zeros([Values] bool longRuns)
    {
        foreach (byte[] bytes in Draw((longRuns ? Gen.Byte[1, 255] : ZeroHeavy).Array[0, 600]))
        {
            var encoded = new byte[Cobs.MaxEncodedLength(bytes.Length)];
            encoded = encoded[..Cobs.Encode(bytes, encoded)];

            Assert.That(encoded.Contains((byte)0), Is.False);
            Assert.That(encoded.AsSpan(0, Cobs.Decode(encoded, encoded)).SequenceEqual(bytes));
        }
    }

    [Test]
    public void Cobs_gives_each_run_its_code_wherever_a_zero_falls_about_the_longest(
        [Values(0, 1, 253, 254, 255, 508)] int before, [Values(0, 1, 253, 254, 255)] int after)
    {
        static IEnumerable<byte> Run(int length) => Enumerable.Repeat((byte)7, length);
        static IEnumerable<byte> Coded(int length, bool last) => length < 254 || (last && length == 254)
            ? [(byte)(length + 1), .. Run(length)]
            : [255, .. Run(254), .. Coded(length - 254, last)];
        byte[] bytes = [.. Run(before), 0, .. Run(after)];
        var encoded = new byte[Cobs.MaxEncodedLength(bytes.Length)];

        encoded = encoded[..Cobs.Encode(bytes, encoded)];

        Assert.That(encoded, Is.EqualTo(Coded(before, last: false).Concat(Coded(after, last: true))));
        Assert.That(after == 0 || Cobs.Decode(encoded.AsSpan(..^1), new byte[bytes.Length]) < 0, "cut short");
        Assert.That(encoded[..Cobs.Decode(encoded, encoded)], Is.EqualTo(bytes));
    }

    [Test]
    public void A_port_frame_survives_noise_before_it_and_a_split_anywhere()
    {
        var cases = Gen.Select(ZeroHeavy.Array[0, 400], ZeroHeavy.Array[0, PortFrame.MaxPayload], Gen.Int[0, 1000]);
        foreach (var (noise, payload, split) in Draw(cases))
        {
            var frame = new byte[PortFrame.MaxEncodedSize];
            byte[] stream = [.. noise, .. frame[..new PortFrame(PortType.Samples, 9, payload).Encode(frame)]];
            var decoder = new PortDecoder();
            int at = split % stream.Length;

            var found = Payloads(decoder, stream.AsSpan(0, at)).Concat(Payloads(decoder, stream.AsSpan(at)));
            Assert.That(found.Single(), Is.EqualTo(payload));
            Assert.That(decoder.DroppedBytes, Is.EqualTo(noise.Count(b => b != 0)));
        }
    }

    [Test]
    public void A_maze_frame_with_any_bit_flipped_or_cut_anywhere_is_refused()
    {
        foreach (byte[] payload in Draw(Gen.Byte.Array[0, MazeFrame.MaxPayload], 20))
        {
            var header = new MazeFrame(MazeType.Raw, (byte)payload.Length, 1, 2, payload.Length % 2 == 0);
            var bytes = new byte[MazeFrame.MaxSize];
            bytes = bytes[..header.Encode(payload, bytes)];
            Assert.That(MazeFrame.TryDecode(bytes, out var frame, out var decoded) && decoded.SequenceEqual(payload));
            Assert.That(frame, Is.EqualTo(header));

            int accepted = 0;
            for (int bit = 0; bit < 8 * bytes.Length; bit++)
            {
                bytes[bit / 8] ^= (byte)(1 << (bit % 8));
                accepted += MazeFrame.TryDecode(bytes, out _, out _) ? 1 : 0;
                bytes[bit / 8] ^= (byte)(1 << (bit % 8));
                accepted += MazeFrame.TryDecode(bytes.AsSpan(0, bit / 8), out _, out _) ? 1 : 0;
            }

            Assert.That(accepted, Is.Zero);
        }
    }

    [Test]
    public void A_raw_sample_round_trips_within_twenty_bytes()
    {
        foreach (var sample in Draw(Gen.Select(Count, Count, Count, (x, y, z) => new Sample(x, y, z))))
        {
            var bytes = new byte[Notifications.MaxSize];
            bytes = bytes[..Notifications.EncodeRawSample(sample, bytes)];

            Assert.That(Encoding.ASCII.GetString(bytes), Is.EqualTo($"$,{sample.X},{sample.Y},{sample.Z};"));
            Assert.That(Notifications.TryDecodeRawSample(bytes, out var decoded) && decoded == sample);
        }
    }

    [TestCase("$,1,2;")]
    [TestCase("$,1,2,3,4;")]
    [TestCase("$,1,2,3")]
    [TestCase("$,1,,3;")]
    [TestCase("$,1,2,2048;")]
    [TestCase("$,1,2,99999;")]
    [TestCase("$,1.5,2,3;")]
    [TestCase("")]
    public void A_malformed_raw_sample_is_refused(string text) =>
        Assert.That(Notifications.TryDecodeRawSample(Encoding.ASCII.GetBytes(text), out _), Is.False);

    [Test]
    public void Random_bytes_make_no_frame_and_upset_no_decoder()
    {
        var decoder = new PortDecoder();
        var assembler = new ReportAssembler();
        foreach (byte[] bytes in Draw(Gen.OneOf(Gen.Byte[0, 20].Array[0, 24], Gen.Byte.Array[0, 400]), 3000))
        {
            assembler.Push(bytes, out _);
            Notifications.TryDecodeRawPosition(bytes, out _, out _);
            var reader = new ByteReader(bytes);
            PhoneCommand.TryRead(ref reader, out _);
            PetConfiguration.Read(ref reader);
            PetState.Read(ref reader);
            GuardianState.Read(ref reader);
            Identity.Read(ref reader);

            Assert.That(Payloads(decoder, bytes), Is.Empty);
            Assert.That(MazeFrame.TryDecode(bytes, out _, out _), Is.False);
        }

        Assert.That(assembler.Malformed, Is.Positive);
    }

    [Test]
    public void Totals_hold_a_month_of_the_largest_dog_running_flat_out()
    {
        const uint windows = 31 * 43_200;
        var totals = default(TotalsCounter);
        for (int i = 0; i < windows; i++)
        {
            totals.Add(new WindowResult(ActivityLevel.IntenseRun, 13, 3000, 1_377_001, 1_000_999));
        }

        var report = totals.ToReport(1, PetMode.Live);
        Assert.That(report.Steps, Is.EqualTo(13L * windows));
        Assert.That(report.MilliKcal, Is.EqualTo(1_377_001L * windows / 1000));
        Assert.That(report.ActiveMilliKcal, Is.EqualTo(1_000_999L * windows / 1000));
        Assert.That(report.WindowsByLevel, Is.EqualTo(new LevelCounts(0, 0, 0, windows)));
    }

    private static IEnumerable<T> Draw<T>(Gen<T> generator, int count = 300)
    {
        var random = new PCG(1, 8652);
        return Enumerable.Range(0, count).Select(i => generator.Generate(random, null, out _));
    }

    private static List<byte[]> Payloads(PortDecoder decoder, ReadOnlySpan<byte> input)
    {
        var payloads = new List<byte[]>();
        while (decoder.TryRead(ref input, out var frame))
        {
            payloads.Add(frame.Payload.ToArray());
        }

        return payloads;
    }
}
