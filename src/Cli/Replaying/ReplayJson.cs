using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using CollarRig.Algorithm;
using CollarRig.Motion;
using CollarRig.Rig.Devices.Companion;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Steps;
using CollarRig.Rig.Steps.OwnProtocol;

namespace CollarRig.Cli.Replaying;

/// <summary>
/// The document of <c>replay --json</c>. Nothing is printed until the recording has been read to its end, so that a
/// fault in it leaves no half document. Meanwhile the windows of more than a day or so wait in a temporary file.
/// </summary>
internal sealed class ReplayJson(int heldBytes = 8 << 20) : IDisposable
{
    public const int Version = 1;

    private readonly byte[] _line = new byte[192];
    private Stream _windows = new MemoryStream(heldBytes + (1 << 10));

    /// <summary>Null if the recording has no true steps.</summary>
    public StepsTruth? Truth { get; set; }

    public void Add(long index, in WindowResult window)
    {
        MakeRoom();
        var line = new JsonLine(_line);
        line.Add(index == 0 ? "\n    { \"t_s\": "u8 : ",\n    { \"t_s\": "u8, index * WindowResult.Seconds);
        line.Add(", \"level\": "u8, (int)window.Level);
        line.Add(", \"steps\": "u8, window.Steps);
        line.Add(", \"activity_mg\": "u8, window.ActivityMg);
        line.AddMillionths(", \"kcal\": "u8, window.MicroKcal);
        line.AddMillionths(", \"active_kcal\": "u8, window.ActiveMicroKcal);
        _windows.Write(line.Written);
        _windows.Write(" }"u8);
    }

    public void Add(long index, DeviceReading window)
    {
        MakeRoom();
        string Json(double? value) => JsonSerializer.Serialize(value);
        _windows.Write(Encoding.ASCII.GetBytes(
            $"{(index == 0 ? "" : ",")}\n    {{ \"t_s\": {index * WindowResult.Seconds}, "
            + $"\"level\": {Json((int?)window.Level)}, \"steps\": {Json(window.Steps)}, \"activity_mg\": null, "
            + $"\"kcal\": {Json(Rounded(window.Kcal))}, \"active_kcal\": null }}"));
    }

    public void Write(
        TextWriter output, DeviceReplayResult result, RunRecord record, RunSettings settings, Recording recording) =>
        Write(output, record, settings, result.Algorithm, recording, json =>
        {
            json.WriteString("profile", record.Bench!.Profile);
            json.WriteNumber("duration_s", Math.Round(result.DurationS, 3));
            json.WriteNumber("samples", result.Samples);
            json.WritePropertyName("steps");
            JsonSerializer.Serialize(json, result.Totals.Steps);
            json.WritePropertyName("kcal");
            JsonSerializer.Serialize(json, Rounded(result.Totals.Kcal));
            json.WriteNull("active_kcal");
            json.WriteNull("digest");
            json.WriteNull("phone");
        });

    public void Write(
        TextWriter output, ReplayResult result, RunRecord record, RunSettings settings, Recording recording) =>
        Write(
            output, record, settings, settings.Algorithm!.Kind, recording, json => WriteResult(json, result, settings));

    private static double? Rounded(double? kcal) => kcal is null ? null : Math.Round(kcal.Value, 6);

    private void MakeRoom()
    {
        if (_windows is MemoryStream held && held.Length > heldBytes)
        {
            _windows = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
            held.WriteTo(_windows);
        }
    }

    private void Write(
        TextWriter output,
        RunRecord record,
        RunSettings settings,
        AlgorithmKind? algorithm,
        Recording recording,
        Action<Utf8JsonWriter> writeResult)
    {
        var head = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(head, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            WriteRun(json, record, settings, algorithm);
            writeResult(json);
            if (Truth is not null)
            {
                json.WriteNumber("true_steps", Truth.TrueSteps);
                json.WritePropertyName("step_error_percent");
                JsonSerializer.Serialize(json, Truth.ErrorPercent);
            }

            json.WriteStartArray("warnings");
            foreach (string warning in recording.Warnings)
            {
                json.WriteStringValue(warning);
            }

            json.WriteEndArray();
            json.WriteStartArray("windows");
        }

        output.Write(Encoding.UTF8.GetString(head.WrittenSpan));
        WriteWindows(output);
        output.WriteLine("\n  ]\n}");
    }

    public void WriteWindows(TextWriter output)
    {
        _windows.Position = 0;
        var (bytes, text) = (new byte[1 << 15], new char[1 << 15]);
        for (int count; (count = _windows.Read(bytes)) > 0;)
        {
            output.Write(text, 0, Encoding.ASCII.GetChars(bytes.AsSpan(0, count), text));
        }
    }

    public void Dispose() => _windows.Dispose();

    private static void WriteRun(Utf8JsonWriter json, RunRecord record, RunSettings settings, AlgorithmKind? algorithm)
    {
        json.WriteNumber("version", Version);
        json.WriteString("outcome", record.Outcome.ToString().ToLowerInvariant());
        json.WriteString("reason", record.Reason);
        json.WriteString("source", settings.Inject ? "injected" : "sensor");
        json.WriteString("algorithm", algorithm?.ToString().ToLowerInvariant() ?? "own");
        json.WriteNumber("weight_kg", settings.Dog!.WeightKg);
        json.WriteNumber("seed", record.Bench!.Seed);
    }

    private static void WriteResult(Utf8JsonWriter json, ReplayResult result, RunSettings settings)
    {
        json.WriteNumber("duration_s", Math.Round(result.DurationS, 3));
        json.WriteNumber("samples", result.Samples);
        WriteTotals(json, result.Totals, result.Kcal, result.ActiveKcal, result.Totals.DistanceM(settings.Dog!));
        json.WriteString("digest", result.Digest);
        if (result.Phone is not { } phone)
        {
            json.WriteNull("phone");
            return;
        }

        json.WriteStartObject("phone");
        WriteTotals(json, phone.Totals, phone.Totals.Kcal, phone.Totals.ActiveKcal, phone.DistanceM);
        json.WriteNumber("reports", phone.Ledger.Reports);
        json.WriteNumber("reports_missed", phone.Ledger.MissedReports);
        json.WriteEndObject();
    }

    private static void WriteTotals(
        Utf8JsonWriter json, ActivityTotals totals, double kcal, double activeKcal, double metres)
    {
        json.WriteNumber("steps", totals.Steps);
        json.WriteNumber("kcal", kcal);
        json.WriteNumber("active_kcal", activeKcal);
        json.WriteNumber("distance_m", metres);
        json.WriteNumber("active_s", totals.ActiveSeconds);
        json.WriteNumber("rest_s", totals.RestSeconds);
        json.WriteStartObject("level_s");
        for (var level = ActivityLevel.Stop; level <= ActivityLevel.IntenseRun; level++)
        {
            json.WriteNumber(TrialPlots.LevelNames[(int)level - 1].Replace(' ', '_'), totals.SecondsAt(level));
        }

        json.WriteEndObject();
    }

    private ref struct JsonLine(Span<byte> buffer)
    {
        private readonly Span<byte> _buffer = buffer;
        private int _length;

        public readonly Span<byte> Written => _buffer[.._length];

        public void Add(ReadOnlySpan<byte> before, long value, string? format = null)
        {
            before.CopyTo(_buffer[_length..]);
            value.TryFormat(_buffer[(_length + before.Length)..], out int digits, format, CultureInfo.InvariantCulture);
            _length += before.Length + digits;
        }

        public void AddMillionths(ReadOnlySpan<byte> before, uint millionths)
        {
            Add(before, millionths / 1_000_000);
            Add("."u8, millionths % 1_000_000, "D6");
        }
    }
}
