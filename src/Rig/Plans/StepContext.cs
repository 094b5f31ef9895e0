using System.Diagnostics.CodeAnalysis;
using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Motion.Dogs;
using CollarRig.Protocol;
using CollarRig.Rig.Records;
using Serilog;

namespace CollarRig.Rig.Plans;

/// <summary>What a running step sees of the bench, and how it records what it finds.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a required parameter.")]
[SuppressMessage("ApiDesign", "RS0027", Justification = "The same.")]
public sealed partial class StepContext
{
    private readonly RunState _run;
    private readonly PlanStep _step;

    internal StepContext(RunState run, PlanStep step) => (_run, _step, Findings) = (run, step, new Findings(step));

    /// <summary>The step's name, which is unique in the plan.</summary>
    internal string Name => _step.Name;

    internal Bench Bench => _run.Bench;

    /// <summary>
    /// Waits end at the running step's deadline. The clock and the links are the same objects for the whole run, so
    /// shared state may keep them.
    /// </summary>
    internal IClock Clock => _run.Clock;

    /// <summary>The pet's test port. The step is skipped if there is none.</summary>
    internal IByteLink Pet => _run.Pet ?? throw Skip("The bench has no pet module.");

    /// <summary>The guardian's test port. The step is skipped if there is none.</summary>
    internal IByteLink Guardian => _run.Guardian ?? throw Skip("The bench has no guardian module.");

    /// <summary>The run's seed. Draw anything random from it, so that a failure can be repeated.</summary>
    public ulong Seed => _run.Bench.Description.Seed;

    internal ILogger Log => _run.Log;

    /// <summary>For waits that are not on the bench's clock or links, such as for another program.</summary>
    public CancellationToken Cancellation => _run.Bench.Cancellation;

    internal DogProfile Dog => _run.Dog;

    internal AlgorithmParameters Algorithm => _run.Algorithm;

    /// <summary>Whether the user asked for samples to go through the test port instead of the sensor.</summary>
    internal bool Inject => _run.Settings.Inject;

    /// <summary>Whether plots and files are kept. If not, a step may spare itself the work.</summary>
    internal bool KeepsOutput => _run.Settings.Output is not null;

    /// <summary>The unit under test: <c>step.Unit = step.Unit with { Serial = ... }</c>.</summary>
    internal UnitRecord Unit
    {
        get => _run.Unit;
        set => _run.Unit = value;
    }

    internal Findings Findings { get; }

    internal Stack<Action> Deferred { get; } = [];

    /// <summary>The plan's value for a parameter, or else its default.</summary>
    public T Get<T>(Parameter<T> parameter) => _step.Get(parameter);

    /// <summary>Whether the plan gives the parameter, rather than leaving it to its default.</summary>
    internal bool Gives(Parameter parameter) => _step.Arguments.ContainsKey(parameter);

    /// <summary>A capability of the bench. The step is skipped without it: "The bench has no {what}."</summary>
    internal T Need<T>(string what)
        where T : class => Bench.Find<T>() ?? throw Skip($"The bench has no {what}.");

    /// <summary>Use as <c>throw step.Skip("...")</c>.</summary>
    public Exception Skip(string reason)
    {
        Log.Debug("Skipping {Step}: {Reason}", _step.Name, reason);
        return new StepSkippedException(reason);
    }

    /// <summary>The bench's one object of a type, made on first use and disposed of when its lane ends.</summary>
    internal T Shared<T>(Func<T> create)
        where T : class
    {
        if (FindShared<T>() is { } existing)
        {
            return existing;
        }

        var made = create();
        _run.Made.Add(made);
        return made;
    }

    internal T? FindShared<T>()
        where T : class => _run.Settings.Shared.Concat(_run.Made).OfType<T>().FirstOrDefault();

    /// <summary>
    /// Adds to the default timeout, for work whose length shows only now. A plan's own timeout stands.
    /// </summary>
    internal void Allow(long moreNs) => _run.Clock.DeadlineNs += _step.Timeout is null ? moreNs : 0;

    /// <inheritdoc cref="Allow(long)"/>
    public void Allow(TimeSpan more) => Allow(Ns.From(more));

    /// <summary>Says that the step has not hung, though the bench's clock stands still while it waits.</summary>
    internal void KeepAlive() => _run.Clock.Beat();

    /// <summary>Undoes something when the step ends, however it ends: last registered, first run.</summary>
    public void Defer(Action undo) => Deferred.Push(undo);

    /// <summary>Takes a value. Several make a series, all of which must be within the limit.</summary>
    /// <param name="measurement">One that the step declares.</param>
    /// <param name="value">In the measurement's unit.</param>
    /// <param name="limit">Replaces the declared limit, but not the plan's.</param>
    public void Measure(Measurement measurement, double value, Limit? limit = null) =>
        Findings.Add(measurement, value, limit);

    /// <summary>Takes an optional measurement, if the device has a value for it.</summary>
    internal void MeasureIfKnown(Measurement measurement, double? value)
    {
        if (value is { } known)
        {
            Measure(measurement, known);
        }
    }

    /// <summary>Takes a series, all of which must be within the limit. An empty one fails.</summary>
    public void Measure(Measurement measurement, IEnumerable<double> series, Limit? limit = null)
    {
        Findings.Touch(measurement);
        foreach (double value in series)
        {
            Findings.Add(measurement, value, limit);
        }
    }

    /// <summary>Takes a text, such as a version.</summary>
    public void Measure(Measurement measurement, string text, Limit? limit = null) =>
        Findings.Add(measurement, text ?? throw new ArgumentNullException(nameof(text)), limit);

    /// <summary>Takes "yes" or "no", for <see cref="Limit.Yes"/>.</summary>
    public void Measure(Measurement measurement, bool holds) => Measure(measurement, holds ? "yes" : "no");

    /// <summary>Shows a limit as unjudged, which fails the step if the plan requires it or set that limit.</summary>
    /// <param name="measurement">One that the step declares, and cannot take on this bench.</param>
    /// <param name="reason">Completes "ram is unjudged: ...", without a full stop.</param>
    internal void CannotJudge(Measurement measurement, string reason) => Findings.CannotJudge(measurement, reason);

    /// <summary>From now on, only the limits that the plan sets apply to this step.</summary>
    internal void LiftDefaultLimits() => Findings.LiftLimits();

    /// <summary>The measurements that the plan limits.</summary>
    internal IEnumerable<Measurement> Limited => _step.Limits.Keys;

    /// <summary>For a step with <see cref="Step.HasOpenMeasurements"/>. Measure the one returned.</summary>
    internal Measurement Open(Measurement measurement) => Findings.Open(measurement);

    /// <summary>A line for the reader of the report, such as which window differed first.</summary>
    public void Note(string text)
    {
        Log.Debug("{Step}: {Note}", _step.Name, text);
        Findings.Note(text);
    }

    /// <summary>Starts a plot. Its series take any number of points, and keep a bounded outline of them.</summary>
    internal Chart Plot(string title, string unit)
    {
        var chart = new Chart(title, unit, KeepsOutput);
        if (KeepsOutput)
        {
            Findings.Add(chart);
        }

        return chart;
    }

    internal void Tabulate(TableRecord table) => Findings.Add(table);

    /// <summary>A new file in the output folder, or null if there is none. A name used before gets a number.</summary>
    public FileStream? CreateArtefact(string name)
    {
        var stream = _run.Settings.Output?.Create(name);
        if (stream is not null)
        {
            Findings.AddArtefact(Path.GetFileName(stream.Name));
        }

        return stream;
    }
}
