using CollarRig.Files;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Comparing;

/// <summary>A run as it was saved: an output folder, its result.json, or the output of <c>replay --json</c>.</summary>
internal sealed record StoredRun
{
    /// <summary>The measurement that sums up a step's windows. Its limit is the C# algorithm's own.</summary>
    public const string Digest = "digest";

    private static readonly TrialKey ReplayKey = new("replay", 1);

    public static IReadOnlyList<string> Fields { get; } =
        ["level", "steps", "activity_mg", "micro_kcal", "active_micro_kcal"];

    public required string Path { get; init; }

    /// <summary>Null for the output of <c>replay --json</c>, and for one trial of a run.</summary>
    public RunRecord? Record { get; private init; }

    /// <summary>Whether the user chose its samples, by naming a recording.</summary>
    public bool IsReplay { get; private init; }

    /// <summary>Whether the run made windows that are no longer with its record.</summary>
    public bool LostWindows { get; private init; }

    /// <summary>Their values are in the order of <see cref="Fields"/>. They are read afresh each time.</summary>
    public IEnumerable<TrialRow> Windows { get; private init; } = [];

    /// <summary>The digest of what each window was made from. Null if the run has not kept them.</summary>
    public IEnumerable<TrialRow>? Inputs { get; private init; }

    /// <summary>By step, the digest of the windows that the C# algorithm made of its samples.</summary>
    public ILookup<string, string?> ExpectedDigests { get; private init; } = ExpectedOf([], step => step.Name);

    public static StoredRun Load(string path)
    {
        bool isFolder = Directory.Exists(path);
        if (!isFolder && ReplayDocument.HasWindows(path))
        {
            var windows = ReplayDocument.Windows(path).Select(values => new TrialRow(ReplayKey, values));
            return new StoredRun { Path = path, IsReplay = true, Windows = windows };
        }

        var record = RecordJson.Load(path);
        var stepsByCell = record.Steps.Select(step => step.Name).DistinctBy(Cell).ToDictionary(Cell);

        // Each lane keeps tables of its own.
        IEnumerable<string> Made(string name) => record.Steps
            .SelectMany(step => step.Artefacts.Where(file => file == StepRecord.FileName(step.Lane, name)))
            .Select(file => System.IO.Path.GetFileName(file))
            .Distinct();

        // A record that was copied or printed has left its tables behind, and those beside it may be another run's.
        bool inPlace = isFolder || System.IO.Path.GetFileName(path) == RunFolder.ResultName;
        string folder = isFolder ? path : System.IO.Path.GetDirectoryName(path)!;
        IEnumerable<TrialRow>? Table(string name, string header, int values) =>
            Made(name).Select(file => System.IO.Path.Combine(folder, file)).ToList() is [_, ..] files
            && inPlace && files.TrueForAll(File.Exists)
                ? files.SelectMany(csv => TrialTable.ReadCsv(csv, header, values, stepsByCell))
                : null;

        var kept = Table(WindowsTable.Name, WindowsTable.Header, Fields.Count);
        return new StoredRun
        {
            Path = path,
            Record = record,
            IsReplay = record.Command == "replay",
            LostWindows = kept is null && Made(WindowsTable.Name).Any(),
            Windows = kept ?? [],
            Inputs = Table(InputsTable.Name, InputsTable.Header, 1),
            ExpectedDigests = ExpectedOf(record.Steps, step => step.Name),
        };
    }

    /// <summary>One trial of a plan's run, under the name that a replay's has. A replay stays as it is.</summary>
    public StoredRun Only(TrialKey key)
    {
        if (IsReplay)
        {
            return this;
        }

        var keys = Windows.Select(window => window.Key).Distinct().ToList();
        if (!keys.Contains(key))
        {
            throw new InputException($"--step: the run has no windows of {Spelling.Quote(key.ToString())}. "
                + (keys.Count(known => known.Step == key.Step) is > 0 and var trials
                    ? $"Give a --trial from 1 to {trials}."
                    : Spelling.Suggest(key.Step, keys.Select(known => known.Step).Distinct())));
        }

        IEnumerable<TrialRow> Of(IEnumerable<TrialRow> rows) =>
            rows.Where(row => row.Key == key).Select(row => row with { Key = ReplayKey });

        return this with
        {
            Record = null,
            Windows = Of(Windows),
            Inputs = Inputs is null ? null : Of(Inputs),
            ExpectedDigests = ExpectedOf(Record!.Steps.Where(step => step.Name == key.Step), _ => ReplayKey.Step),
        };
    }

    private static string Cell(string step) => CsvText.Cell(step.ReplaceLineEndings(" "));

    private static ILookup<string, string?> ExpectedOf(IEnumerable<StepRecord> steps, Func<StepRecord, string> name) =>
        steps.ToLookup(name, step => step.Measurements.FirstOrDefault(m => m.Name == Digest)?.Limit?.Text);
}
