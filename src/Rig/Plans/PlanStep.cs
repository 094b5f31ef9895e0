using System.Collections.Immutable;
using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Motion.Dogs;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>One use of a kind of step, with what the plan says of it.</summary>
internal sealed record PlanStep(Step Kind)
{
    public string Name { get; init; } = Kind.Name;

    /// <summary>The name as the plan wrote it, before a number or one of a list of values was added.</summary>
    public string Family { get; init; } = Kind.Name;

    public IReadOnlyList<string> Requirements { get; init; } = Kind.Requirements;

    /// <summary>Null leaves it to the step.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>The run fails if this step is skipped.</summary>
    public bool Required { get; init; }

    /// <summary>For a device that does not speak this way, the step is no part of the plan.</summary>
    public Medium? OnlyOver { get; init; }

    /// <summary>Unless this step passes or is skipped, the later ones are not run.</summary>
    public bool StopOnFail { get; init; }

    /// <summary>Steps of one lane share a new bench, if the run can open one. Null is the run's own bench.</summary>
    public string? Lane { get; init; }

    /// <summary>Null takes the run's.</summary>
    public DogProfile? Dog { get; init; }

    /// <summary>That of the included plan that the step comes from. Null takes the run's.</summary>
    public AlgorithmKind? Algorithm { get; init; }

    public ImmutableDictionary<Parameter, object?> Arguments { get; init; } = [];

    /// <summary>The limits that replace the defaults. Null lifts one.</summary>
    public ImmutableDictionary<Measurement, Limit?> Limits { get; init; } = [];

    public T Get<T>(Parameter<T> parameter) =>
        Arguments.TryGetValue(parameter, out object? value) ? (T)value! : parameter.Default;

    public PlanStep With<T>(Parameter<T> parameter, T value) =>
        this with { Arguments = Arguments.SetItem(parameter, value) };

    /// <summary>Why it cannot run with these parameters, or null.</summary>
    public string? Problem() => Kind.Parameters.FirstOrDefault(p => p.IsRequired && !Arguments.ContainsKey(p)) is { } p
        ? $"{Kind.Name} needs '{p.Name}' under 'with'. {p.Description}"
        : Kind.Problem(this);
}
