using Serilog;

namespace CollarRig.Rig.Records;

/// <summary>Where a run keeps its record and its files. Each member throws InputException if it cannot write.</summary>
internal interface IRunOutput
{
    /// <summary>Writes every form of the record, replacing what this run saved before.</summary>
    void Save(RunRecord record);

    /// <summary>
    /// A new file, which is closed with the output at the latest. A name used before gets a number. Any thread may ask.
    /// </summary>
    FileStream Create(string name);

    /// <summary>A logger that writes to the run's log as well as to the given one.</summary>
    ILogger AlsoLogging(ILogger other);
}
