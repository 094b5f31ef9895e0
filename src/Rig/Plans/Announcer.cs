using CollarRig.Rig.Records;
using Serilog;

namespace CollarRig.Rig.Plans;

/// <summary>Tells a run's listeners of its steps in the plan's order, in whichever order they run.</summary>
/// <param name="records">The run's own, which it keeps up to date.</param>
internal sealed class Announcer(RunSettings settings, ILogger log, StepRecord[] records)
{
    private readonly bool[] _started = new bool[records.Length];
    private int _next;

    public void Starting(int index)
    {
        log.Debug("Starting {Step}", records[index].Name);
        _started[index] = true;
        if (index == _next)
        {
            TellOfStart();
        }
    }

    /// <param name="ended">How many steps have ended, counted from the first and without a gap.</param>
    public void CatchUp(int ended)
    {
        while (_next < ended)
        {
            var record = records[_next++];
            log.Debug("{Step}: {Outcome}. {Reason}", record.Name, record.Outcome, record.Reason ?? "");
            Tell(() => settings.StepEnded?.Invoke(record));
            if (_next < records.Length && _started[_next])
            {
                TellOfStart();
            }
        }
    }

    private void TellOfStart() =>
        Tell(() => settings.StepStarting?.Invoke(records[_next].Name, _next + 1, records.Length));

    // A closed terminal or pipe must not cost the run its teardown.
    private void Tell(Action listener)
    {
        if (Watchdog.Catch(listener) is { } failure)
        {
            log.Debug("Progress could not be shown: {Reason}", failure.Message);
        }
    }
}
