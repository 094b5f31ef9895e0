using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>A run's coverage: the sum of what its benches have counted.</summary>
internal sealed class RunCoverage
{
    private readonly SortedDictionary<ModuleRole, IReadOnlyList<FileCoverage>> _modules = [];

    public void Add(Bench bench)
    {
        foreach (var role in Enum.GetValues<ModuleRole>())
        {
            if (bench.Find<IFirmwareCoverage>()?.Lines(role) is [_, ..] files)
            {
                _modules[role] = _modules.TryGetValue(role, out var before) ? [.. before.Zip(files, Sum)] : files;
            }
        }
    }

    /// <summary>Writes pet.lcov and guardian.lcov, and returns their summary. Null if nothing was counted.</summary>
    /// <exception cref="InputException">A file cannot be written.</exception>
    public IReadOnlyList<CoverageRecord>? Save(IRunOutput? output)
    {
        var records = new List<CoverageRecord>();
        foreach (var (role, files) in _modules)
        {
            records.Add(new CoverageRecord(EnumNames.Of(role), [.. files.Select(Summarise)]));
            if (output?.Create($"{EnumNames.Of(role)}.lcov") is { } stream)
            {
                Write(stream, files);
            }
        }

        return records is [] ? null : records;
    }

    // Every bench of a run has the same images, and so lists the same lines and functions in the same order.
    private static FileCoverage Sum(FileCoverage one, FileCoverage other) => one with
    {
        Lines = [.. one.Lines.Zip(other.Lines, (a, b) => a with { Count = a.Count + b.Count })],
        Functions = [.. one.Functions.Zip(other.Functions, (a, b) => a with { Count = a.Count + b.Count })],
    };

    private static CoveredFile Summarise(FileCoverage file) => new(
        file.Name,
        file.Lines.Count,
        [.. file.Lines.Where(line => line.Count == 0).Select(line => line.Line)],
        file.Functions.Count,
        [.. file.Functions.Where(function => function.Count == 0).Select(function => function.Name)]);

    private static void Write(FileStream stream, IReadOnlyList<FileCoverage> files)
    {
        try
        {
            using var writer = new StreamWriter(stream);
            foreach (string line in files.SelectMany(Tracefile))
            {
                writer.Write(line + "\n");
            }
        }
        catch (IOException e)
        {
            throw InputException.In(stream.Name, $"cannot be written. {e.Message}", e);
        }
    }

    // The format is in geninfo(1), under FILES.
    private static IEnumerable<string> Tracefile(FileCoverage file) =>
    [
        "TN:",
        $"SF:{file.Path}",
        .. file.Functions.Select(function => $"FN:{function.Line},{function.Name}"),
        .. file.Functions.Select(function => $"FNDA:{function.Count},{function.Name}"),
        $"FNF:{file.Functions.Count}",
        $"FNH:{file.Functions.Count(function => function.Count > 0)}",
        .. file.Lines.Select(line => $"DA:{line.Line},{line.Count}"),
        $"LF:{file.Lines.Count}",
        $"LH:{file.Lines.Count(line => line.Count > 0)}",
        "end_of_record",
    ];
}
