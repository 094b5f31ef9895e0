using System.Globalization;
using System.Text;
using CollarRig.Files;
using CollarRig.Motion.Text;
using CsCheck;

namespace CollarRig.Motion.Tests.Recordings;

/// <summary>Rows read in runs, by vectors, must be what they are when read one at a time.</summary>
internal sealed class RowRunTests : RecordingTest
{
    private const string Seed = "0N0XIzNsQ0O2";

    private static readonly string[] OddCells =
    [
        "", " ", "-", ".", "-.", "5.", ".5", "-.5", "-0", "-0.000", "+0.5", "1e-3", "--1", "1-", "0.1.2", "0..1", "1,5",
        "NaN", "abc", "\"0.5\"", "\"a\nb\"", "\"", " 0.5 ", "\t1", "1 2", "0.12345678901234567", "999", "1:", "/1",
        "\0", "\r", "\n", "é", "12345678901234567890",
    ];

    [Test]
    public void A_column_takes_exactly_the_short_plain_numbers_and_gives_their_nearest_doubles()
    {
        var any = Gen.String[Gen.Char["0123456789012345678901234567890123456789..--/: e"], 0, 19];
        var plain = Gen.Select(Gen.Bool, Gen.String[Gen.Char['0', '9'], 1, 17], Gen.Int[0, 20], (minus, digits, at) =>
            (minus ? "-" : "") + (at < digits.Length ? digits.Insert(at, ".") : digits));
        Gen.OneOf(any, plain).Array[1, 40].Sample(CheckColumn, seed: Seed, iter: 1000, threads: 1);
    }

    [Test]
    public void Any_table_gives_the_same_samples_warnings_and_errors_as_row_by_row([Range(0, 199)] int seed)
    {
        var (text, options) = RandomTable(new Random(seed));
        string path = Write(Encoding.UTF8.GetBytes(text));

        Assert.That(Outcome(path, options, inRuns: true), Is.EqualTo(Outcome(path, options, inRuns: false)));
    }

    [TestCase("t,x,y,z,note\r\n", "{0},0.1,0,1\r\n", "{0},0.1,0,1\r5\n", Description = "A line between the two bytes")]
    [TestCase("t note x y z\n", "{0} a 0.1 0 1\n", "{0}  0.1 0 1\n", Description = "Two blanks are one separator")]
    [TestCase("t;x;y;z\n", "{0};0;0;10\n", "{0};1,039;0;10\n", Description = "The first comma marks decimals")]
    public void A_row_that_only_looks_like_the_others_is_read_as_it_is_alone(string header, string usual, string odd)
    {
        var rows = Enumerable.Range(0, 4600).Select(i => (i == 4500 ? odd : usual).Replace("{0}", $"{i * 20}"));
        string path = Write(Encoding.UTF8.GetBytes(header + string.Concat(rows)));
        var options = new RecordingOptions { SkipDamaged = true };

        Assert.That(
            Outcome(path, options, inRuns: true),
            Is.EqualTo(Outcome(path, options, inRuns: false)).And.Contains("samples: "));
    }

    [TestCase("\n", ',', "")]
    [TestCase("\r\n", ';', ";walk")]
    [TestCase("\r\n", '\t', "\t")]
    [TestCase("\n", ' ', " walk 17")]
    public void Ordinary_rows_are_read_in_one_run(string lineBreak, char separator, string more)
    {
        string Line(string cells) => cells.Replace(',', separator) + more + lineBreak;
        string rows = string.Concat(Enumerable.Range(0, 100).Select(i => Line($"{i * 0.02:0.##},{Sway(i).X},0,1")));
        var notes = new RecordingNotes();
        using var stream = new RecordingStream(Write(Encoding.UTF8.GetBytes(Line("t,x,y,z") + rows)), notes, default);
        var table = TextTable.Of(new TextLines(stream, notes), RecordingOptions.None);
        var parser = new RowParser(new TextLayout(table, RecordingOptions.None, notes), notes);
        var run = new RowRun(parser, (byte)separator);

        int count = run.Read(Encoding.UTF8.GetBytes(rows), rows.IndexOf('\n') + 1, mostRows: 90);

        Assert.That(count, Is.EqualTo(90));
        Assert.That(run[1].Values[..90].ToArray(), Is.EqualTo(Enumerable.Range(1, 90).Select(i => Sway(i).X)));
    }

    [Test]
    public void A_padded_time_can_be_a_channel_too()
    {
        using var recording = Open(
            Rows(200, i => $"{i * 20,6},{Cells(i)}", "t_ms,x,y,z"),
            new RecordingOptions { Time = "t_ms", Channels = ["t_ms"] });

        recording.Read(out var batch);

        Assert.That(batch.AllChannels.ToArray(), Is.EqualTo(Enumerable.Range(0, 200).Select(i => i * 20.0)));
    }

    private static void CheckColumn(string[] cells)
    {
        byte[] text = Encoding.ASCII.GetBytes($"{new string('7', 16)},{string.Join(',', cells)},");
        ushort[] stops = [.. Enumerable.Range(0, text.Length).Where(i => text[i] == ',').Select(i => (ushort)i)];
        var column = new NumberColumn(cells.Length);

        column.Read(text, stops, stride: 1, cells.Length, (byte)'.');

        foreach (var (row, cell) in cells.Index())
        {
            bool taken = Number.Scan(Encoding.ASCII.GetBytes(cell), 0, (byte)'.', out var number) == cell.Length
                && cell.TrimStart('-').Length <= 16 && !cell.EndsWith('.');
            Assert.That(column.Divisors[row] != 0, Is.EqualTo(taken), cell);
            if (taken)
            {
                // Adding zero turns -0 into 0.
                double nearest = double.Parse(cell, CultureInfo.InvariantCulture) + 0.0;
                Assert.That(column[row], Is.EqualTo(number), cell);
                Assert.That(Bits(column.Values[row]), Is.EqualTo(Bits(nearest)), cell);
            }
        }
    }

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);

    private static string Outcome(string path, RecordingOptions options, bool inRuns)
    {
        var said = new StringBuilder();
        var notes = new RecordingNotes();
        using var stream = new RecordingStream(path, notes, default);
        var buffer = new SampleBuffer(options.Channels.Count);
        var hash = default(HashCode);
        try
        {
            var reader = new TextSampleReader(new TextLines(stream, notes), options, notes, inRuns);
            for (bool more = true; more; buffer.Drop(buffer.Count))
            {
                more = reader.Read(buffer);
                foreach (var (timeNs, g, label, afterGap) in buffer.Samples)
                {
                    hash.Add((timeNs, Bits(g.X), Bits(g.Y), Bits(g.Z), label, afterGap));
                }

                Array.ForEach(buffer.First(buffer.Count).AllChannels.ToArray(), value => hash.Add(Bits(value)));
                said.AppendLine($"{buffer.Count} samples: {hash.ToHashCode()}");
            }
        }
        catch (InputException error)
        {
            said.AppendLine(error.Message);
        }

        return said.AppendJoin('\n', [.. notes.Warnings, .. notes.Assumptions]).ToString();
    }

    private static (string Text, RecordingOptions Options) RandomTable(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        string separator = Pick(",", ",", ";", "\t", " ", ", ", "|");
        string lineBreak = Pick("\n", "\n", "\r\n", "\r\n", "\r");
        string mark = separator == ";" ? Pick(".", ",") : ".";
        string end = Pick("", "", "", separator);
        var (format, perG) = Pick(("F4", 1.0), ("0.###", 1), ("F6", 9.80665), ("F0", 1000), ("R", 1), ("F11", 1));
        var (timeFormat, first, step) = Pick(
            ("F2", 0, 0.02), ("0.###", 55, 0.025), ("F0", 1.7e12, 20), ("F6", 1.7e9, 0.01), ("F0", 1.7e9, 0.02));
        string[] names = Pick<string[]>(
            ["time", "x", "y", "z"], ["x", "y", "z"], ["note", "time", "x", "y", "z", "temp"],
            ["time", "x", "y", "z", "temp", "label"], ["label", "x", "y", "z", "time", "note"]);
        double oddness = Pick(0, 0.001, 0.003, 0.05);
        int wholeRows = Pick(0, 0, 0, 0, 0, 4100);
        string label = "walk";
        var text = new StringBuilder(string.Join(separator, names) + lineBreak);
        for (int row = 0, rows = wholeRows + random.Next(100, 2500); row < rows; row++)
        {
            string Value(double g) => (g * perG).ToString(row < wholeRows ? "F0" : format).Replace(".", mark);
            var cells = names.Select(name => name switch
            {
                "time" => (first + (row * step)).ToString(timeFormat).Replace(".", mark),
                "label" => label,
                "note" => Pick("a", "bc", "-"),
                _ => Value((name == "z" ? 1 : 0) + (0.4 * random.NextDouble()) - 0.2),
            }).ToList();
            int at = random.Next(cells.Count);
            switch (row > 50 && random.NextDouble() < oddness ? random.Next(14) : -1)
            {
                case 0: cells.RemoveAt(at); break;
                case 1: cells.Insert(at, Pick("", "1")); break;
                case 2: text.Append(Pick("", "# remark", "%trot%", "1")).Append(Pick("\n", "\r", "\r\n")); break;
                case 3: label = Pick("walk", "wall", "trot", "", "walking"); break;
                case 4: first += step * Pick(-100, 26, 1000); break;
                case 5: cells = [.. names.Select((name, i) => name.Length == 1 ? Value(0) : cells[i])]; break;
                case 6: text.AppendJoin(separator, cells).Append(Pick("\r5\n", "\r \n")); break;
                case > 6: cells[at] = Pick(OddCells); break;
            }

            text.AppendJoin(separator, cells).Append(end).Append(lineBreak);
        }

        return (text.ToString(0, text.Length - Pick(0, 0, 1, 4)), new RecordingOptions
        {
            RateHz = names.Contains("time") ? null : 50,
            SkipDamaged = Pick(true, true, false),
            Channels = names.Contains("temp") ? Pick<string[]>([], ["temp"], ["temp", "x"]) : [],
            ChannelsOnly = names.Contains("temp") && random.Next(4) == 0,
        });
    }
}
