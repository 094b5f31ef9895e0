using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using CollarRig.Benches;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>
/// A kind of step that plans can name. Its static <see cref="Parameter"/> and <see cref="Measurement"/> fields (or
/// arrays of them) are its declaration. One instance serves every run on every thread, so it holds no state.
/// </summary>
[SuppressMessage("Naming", "CA1716", Justification = "Step is a keyword only in Visual Basic, and is the plans' word.")]
public abstract class Step
{
    /// <summary>Declares the kind.</summary>
    /// <param name="name">As a plan writes it: lower case with hyphens.</param>
    /// <param name="description">One sentence that states what must hold.</param>
    /// <param name="requirements">The ids that it checks, unless the plan gives others.</param>
    protected Step(string name, string description, params string[] requirements)
    {
        Name = name;
        Description = description;
        Requirements = requirements;
        Parameters = [.. Declared<Parameter>(GetType())];
        Measurements = [.. Declared<Measurement>(GetType())];
    }

    /// <summary>The kind, as a plan writes it.</summary>
    public string Name { get; }

    /// <summary>What must hold.</summary>
    public string Description { get; }

    internal IReadOnlyList<string> Requirements { get; }

    internal IReadOnlyList<Parameter> Parameters { get; }

    internal IReadOnlyList<Measurement> Measurements { get; }

    /// <summary>Where a user's step comes from. Null for a built-in one.</summary>
    internal PluginRecord? Plugin { get; set; }

    /// <summary>Whether a plan may limit names that the step does not declare, as only a run can know them.</summary>
    internal virtual bool HasOpenMeasurements => false;

    /// <summary>Whether it judges what earlier steps did, of which it can see only those of its own lane.</summary>
    internal virtual bool LooksBack => false;

    /// <summary>The bench time allowed unless the plan says: a minute, plus twice the duration parameters.</summary>
    internal virtual TimeSpan DefaultTimeout(PlanStep step) => Parameters.OfType<Parameter<TimeSpan>>()
        .Aggregate(TimeSpan.FromMinutes(1), (sum, duration) => sum + (2 * step.Get(duration)));

    /// <summary>Why these parameters cannot be used together, or null. It is asked when the plan is loaded.</summary>
    internal virtual string? Problem(PlanStep step) => null;

    /// <summary>Looks for mistakes that only the bench can show, before any step runs. It must not use it.</summary>
    /// <exception cref="Files.InputException">There is one.</exception>
    internal virtual void Check(PlanStep step, Bench bench)
    {
    }

    /// <summary>Takes the measurements. The step passes if each is within its limit.</summary>
    public abstract void Run(StepContext step);

    private static IEnumerable<T> Declared<T>(Type? type) => type is null ? [] : Declared<T>(type.BaseType).Concat(type
        .GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
        .OrderBy(field => field.MetadataToken)
        .SelectMany(field => field.GetValue(null) switch
        {
            T one => [one],
            IEnumerable<T> many => many,
            _ => [],
        })).Distinct();
}
