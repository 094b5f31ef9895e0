using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>Why a step does not get its turn.</summary>
internal sealed record Stop(Outcome Outcome, string Reason)
{
    public static Stop Interrupted { get; } = new(Outcome.Aborted, $"{StepRecord.NotRun} the run was interrupted.");

    public static Stop Unsaved { get; } = new(Outcome.Aborted, $"{StepRecord.NotRun} the results could not be saved.");
}

/// <summary>
/// Which steps may start. A step follows two others: the one before it in its lane, and the last one before it that
/// stops the run if it fails. Nothing else decides whether it runs, or what its bench has been through, so every order
/// that this allows gives the same record.
/// </summary>
internal sealed class StepOrder
{
    private readonly Place[] _places;
    private readonly int _firstOfTeardown;

    public StepOrder(IReadOnlyList<PlanStep> steps, int firstOfTeardown)
    {
        (_places, _firstOfTeardown) = (new Place[steps.Count], firstOfTeardown);
        Dictionary<string, Place> lastByLane = [];
        Place? gate = null;
        for (int i = 0; i < steps.Count; i++)
        {
            var before = lastByLane.GetValueOrDefault(steps[i].Lane ?? "");
            before?.EndsLane = false;
            lastByLane[steps[i].Lane ?? ""] = _places[i] = new Place(steps[i], before, gate);
            gate = steps[i].StopOnFail ? _places[i] : gate;
        }
    }

    /// <summary>The first step that has not ended. It is the count of steps once all have.</summary>
    public int FirstOpen { get; private set; }

    /// <summary>Takes the first step whose turn has come. Null if there is none until another has ended.</summary>
    public int? Take()
    {
        // The teardown waits for all that is before it.
        int end = FirstOpen < _firstOfTeardown ? _firstOfTeardown : Math.Min(FirstOpen + 1, _places.Length);
        for (int i = FirstOpen; i < end; i++)
        {
            if (_places[i] is { IsTaken: false, Before: not { HasEnded: false }, Gate: not { HasEnded: false } })
            {
                _places[i].IsTaken = true;
                return i;
            }
        }

        return null;
    }

    /// <summary>What the steps that it follows hold against running a step that has been taken.</summary>
    public Stop? Obstacle(int index) => _places[index].Before?.Stop ?? _places[index].Gate?.Stop;

    public bool EndsLane(int index) => _places[index].EndsLane;

    /// <summary>The step has run.</summary>
    public void End(int index, Outcome outcome)
    {
        var step = _places[index].Step;
        Stop? stop = outcome switch
        {
            Outcome.Aborted => Stop.Interrupted,
            Outcome.Error => new(Outcome.Aborted, $"{StepRecord.NotRun} '{step.Name}' ended in an error."),
            Outcome.Fail when step.StopOnFail => new(Outcome.Skipped, $"{StepRecord.NotRun} '{step.Name}' failed."),
            _ => null,
        };
        End(index, stop);
    }

    /// <param name="stop">What keeps the steps that follow it from running.</param>
    public void End(int index, Stop? stop)
    {
        (_places[index].HasEnded, _places[index].Stop) = (true, stop);
        while (FirstOpen < _places.Length && _places[FirstOpen].HasEnded)
        {
            FirstOpen++;
        }
    }

    private sealed class Place(PlanStep step, Place? before, Place? gate)
    {
        public PlanStep Step => step;

        public Place? Before => before;

        public Place? Gate => gate;

        public bool EndsLane { get; set; } = true;

        public bool IsTaken { get; set; }

        public bool HasEnded { get; set; }

        public Stop? Stop { get; set; }
    }
}
