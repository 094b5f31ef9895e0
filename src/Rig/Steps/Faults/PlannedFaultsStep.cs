using CollarRig.Benches;
using CollarRig.Motion;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

/// <summary>A step that takes faults from the plan: at given times, drawn from the seed, or both.</summary>
internal abstract class PlannedFaultsStep(string name, string description, params string[] requirements)
    : Step(name, description, requirements)
{
    private static readonly Parameter<IReadOnlyList<Fault>> Given = Parameter.Custom(
        "faults", "[]", "Faults at given times: { kind, at, for, amount }.", FaultCatalog.Read, FaultCatalog.Schema);

    private static readonly Parameter<int> Drawn = Parameter.Integer(
        "random_faults", 0, 0, FaultCatalog.MaxFaults, "How many more to draw from the seed.");

    private static readonly Parameter<IReadOnlyList<FaultKind>> Kinds = Parameter.Custom<IReadOnlyList<FaultKind>>(
        "kinds",
        "[]",
        "The kinds to draw from. None means all that the bench can inject, but for sda-held and rc-error.",
        list => [.. list.Items.Select(item => item.Choice<FaultKind>())],
        () => SchemaOf.List(SchemaOf.Choice<FaultKind>()));

    protected static IEnumerable<Fault> GivenFaults(PlanStep step) => step.Get(Given);

    /// <summary>
    /// The step's faults in order of time. It is skipped if the bench cannot inject one that it names.
    /// </summary>
    protected static List<Fault> PlanFaults(StepContext step, long withinNs)
    {
        if (step.Get(Given).Count + step.Get(Drawn) == 0)
        {
            return [];
        }

        var injector = step.Need<IFaultInjector>("fault injector");
        var named = step.Get(Given).Select(fault => fault.Kind).Concat(step.Get(Kinds));
        if (Names(named.Where(kind => !injector.Supports(kind))) is { Length: > 0 } missing)
        {
            throw step.Skip($"The bench cannot inject {missing}.");
        }

        var selection = step.Shared(() => new FaultSelection());
        var earlier = step.Shared(() => new FaultsOfLane());
        var random = SeededRandom.For(step.Seed, $"faults from {earlier.Count}");
        earlier.Count += step.Get(Given).Count + step.Get(Drawn);
        var kinds = KindsToDraw(step, injector);
        var kept = step.Get(Given)
            .Concat(Enumerable.Range(0, step.Get(Drawn)).Select(_ => FaultCatalog.Draw(random, kinds, withinNs)))
            .OrderBy(fault => fault.AfterNs)
            .Select(fault => (Number: selection.Admit(fault), Fault: fault))
            .Where(entry => entry.Number is not null)
            .ToList();
        if (step.KeepsOutput && kept.Count > 0)
        {
            step.Tabulate(new TableRecord(
                "Faults", ["Number", "Fault"],
                    [.. kept.Select(e => new[] { $"{e.Number}", FaultCatalog.Describe(e.Fault) })]));
        }

        return [.. kept.Select(entry => entry.Fault)];
    }

    private static string Names(IEnumerable<FaultKind> kinds) =>
        string.Join(", ", kinds.Distinct().Select(FaultCatalog.NameOf));

    private static IReadOnlyList<FaultKind> KindsToDraw(StepContext step, IFaultInjector injector)
    {
        if (step.Get(Kinds).Count > 0 || step.Get(Drawn) == 0)
        {
            return step.Get(Kinds);
        }

        var supported = FaultCatalog.UsualKinds.ToLookup(injector.Supports);
        if (supported[false].Any())
        {
            step.Note($"Not drawn, as the bench cannot inject them: {Names(supported[false])}.");
        }

        return [.. supported[true]];
    }

    // A sweep numbers the faults of all lanes together, but must draw those that a run of the same seed does.
    private sealed class FaultsOfLane
    {
        public int Count { get; set; }
    }
}
