using CollarRig.Benches;
using CollarRig.Rig.Records;
using Serilog;

namespace CollarRig.Rig.Plans;

/// <summary>
/// A bench that a run opens for some of its steps. It is open from the first of them to the last, and one thread at a
/// time runs or closes it.
/// </summary>
internal sealed class Lane(string name, Plan plan, BenchSource source, RunSettings settings)
{
    private BenchSession? _session;

    /// <summary>The bench's time that its ended steps have taken.</summary>
    public long ElapsedNs { get; private set; }

    /// <summary>What its ended steps have learnt of the unit.</summary>
    public UnitRecord Unit { get; private set; } = settings.Unit;

    /// <summary>Why cleaning up failed, or null.</summary>
    public string? Trouble { get; private set; }

    public StepRecord Run(PlanStep step, CancellationToken cancellation)
    {
        if (_session is null && Watchdog.Catch(Open) is { } failure)
        {
            return StepRunner.Unstarted(step, teardown: false, failure);
        }

        var record = _session!.Run(step, teardown: false, cancellation);
        (ElapsedNs, Unit) = (_session.ElapsedNs, _session.State.Unit);
        return record;
    }

    /// <param name="lastLook">Is given the bench, if it was ever opened.</param>
    public void Close(Action<Bench> lastLook)
    {
        if (_session is not { } session)
        {
            return;
        }

        _session = null;
        Trouble = session.Release(powerOff: false);
        lastLook(session.State.Bench);

        // A step that has hung may still be inside the emulator, whose memory must then stay.
        if (!session.State.Clock.HasShutOut)
        {
            session.State.Bench.Dispose();
        }
    }

    private void Open()
    {
        var output = settings.Output is null ? null : new LaneOutput(name, settings.Output);
        _session = new BenchSession(plan, source.Open(), settings with { Output = output });
        _session.StartCaptures();
    }

    // No two lanes ask for one name, so a file's name does not depend on which of them is first.
    private sealed class LaneOutput(string lane, IRunOutput run) : IRunOutput
    {
        public void Save(RunRecord record) => run.Save(record);

        public FileStream Create(string name) => run.Create(StepRecord.FileName(lane, name));

        public ILogger AlsoLogging(ILogger other) => run.AlsoLogging(other);
    }
}
