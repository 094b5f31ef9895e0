using System.Text;
using CollarRig.Files;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports.Html;
using Serilog;
using Serilog.Core;

namespace CollarRig.Rig.Reports;

/// <summary>
/// The output folder of one run. What an earlier run left there moves to earlier/0001, earlier/0002 and so on, as does
/// any other file that is in the way, so nothing is overwritten.
/// </summary>
internal sealed class RunFolder : IRunOutput, IDisposable
{
    public const string ResultName = "result.json";
    public const string JUnitName = "junit.xml";
    public const string ReportName = "report.html";
    public const string LogName = "run.log";
    public const string EarlierName = "earlier";

    private const int BufferBytes = 1 << 16;

    // It lists the run's files as they are made, so that even a killed run's stay together. Holding it is the lock.
    private const string ListName = ".collarrig-files";

    private readonly FileStream _list;
    private readonly HashSet<string> _names = [ResultName, JUnitName, ReportName, LogName];
    private readonly List<FileStream> _streams = [];
    private readonly Lock _lock = new();
    private Logger? _log;
    private string? _earlier;

    private RunFolder(string path, FileStream list)
    {
        Location = path;
        _list = list;
    }

    public string Location { get; }

    /// <summary>Where an earlier run's files went, if there were any.</summary>
    public string? MovedEarlierTo => _earlier;

    /// <exception cref="InputException">The folder cannot be written, or another run is writing to it.</exception>
    public static RunFolder Open(string path) => Guarded(path, () =>
    {
        Directory.CreateDirectory(path != "" ? path : throw new InputException("The output folder's name is empty."));
        var folder = new RunFolder(path, OpenList(path));
        try
        {
            folder.Clear();
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    });

    public ILogger AlsoLogging(ILogger other) => new LoggerConfiguration()
        .MinimumLevel.Debug()
        .WriteTo.Logger(_log!)
        .WriteTo.Logger(other)
        .CreateLogger();

    public FileStream Create(string name) => Guarded(Location, () =>
    {
        lock (_lock)
        {
            string unique = Path.GetFileName(name);
            for (int use = 2; !_names.Add(unique); use++)
            {
                unique = $"{Path.GetFileNameWithoutExtension(name)}-{use}{Path.GetExtension(name)}";
            }

            MoveAside(unique);
            _list.Write(Encoding.UTF8.GetBytes(unique + "\n"));
            _streams.Add(new FileStream(
                Path.Combine(Location, unique), FileMode.CreateNew, FileAccess.Write, FileShare.Read, BufferBytes));
            return _streams[^1];
        }
    });

    /// <summary>A new file that holds a JSON document.</summary>
    public void WriteJson<T>(string name, T document)
    {
        try
        {
            using var writer = new StreamWriter(Create(name));
            writer.Write(RecordJson.Write(document) + "\n");
        }
        catch (IOException e)
        {
            throw InputException.In(Path.Combine(Location, name), $"cannot be written. {e.Message}", e);
        }
    }

    public void Save(RunRecord record)
    {
        StagedFile.WriteText(Path.Combine(Location, JUnitName), JUnitReport.Write(record));
        StagedFile.WriteText(Path.Combine(Location, ReportName), HtmlReport.Of(record).WriteTo);

        // The record goes last, so that it never says "pass" of a run whose other outputs could not be written.
        StagedFile.Write(Path.Combine(Location, ResultName), stream => RecordJson.WriteFile(stream, record));
    }

    public void Dispose()
    {
        try
        {
            _streams.ForEach(stream => stream.Dispose());
        }
        finally
        {
            _log?.Dispose();
            _list.Dispose();
        }
    }

    private static FileStream OpenList(string path)
    {
        const int wouldBlock = 11;
        try
        {
            return new FileStream(
                Path.Combine(path, ListName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0);
        }
        catch (IOException e) when (e.HResult == wouldBlock)
        {
            throw InputException.In(path, "another run is writing to this folder. Choose another with --out.", e);
        }
    }

    private static T Guarded<T>(string path, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw InputException.In(
                path,
                $"results cannot be written here. {e.Message.TrimEnd('.')}. Choose another folder with --out.",
                e);
        }
    }

    private void Clear()
    {
        using var reader = new StreamReader(_list, leaveOpen: true);
        foreach (string name in _names.Concat(reader.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries)))
        {
            MoveAside(Path.GetFileName(name));
        }

        _list.SetLength(0);
        _log = new LoggerConfiguration()
            .MinimumLevel.Debug()
            .WriteTo.File(new LogFormatter(), Path.Combine(Location, LogName))
            .CreateLogger();
    }

    private void MoveAside(string name)
    {
        string path = Path.Combine(Location, name);
        if (File.Exists(path))
        {
            _earlier ??= Enumerable.Range(1, int.MaxValue - 1)
                .Select(number => Path.Combine(Location, EarlierName, $"{number:D4}"))
                .First(candidate => !Path.Exists(candidate));
            Directory.CreateDirectory(_earlier);
            File.Move(path, Path.Combine(_earlier, name));
        }
    }
}
