using System.Collections.Immutable;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Motion.Dogs;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>Reads one entry of a plan's list of steps, and checks every key against the step's declaration.</summary>
/// <param name="catalog">The kinds of step.</param>
/// <param name="folder">Where relative paths start.</param>
internal sealed class StepReader(StepCatalog catalog, string folder)
{
    public const string DogKey = "dog";

    private static readonly string[] StepKeys =
    [
        "step", "name", "requirements", "timeout", "required", "stop_on_fail", "only_over", LaneNames.Key, DogKey,
        "with", "limits",
    ];

    public static string ReadName(YamlNode node) =>
        node.Text().Trim() is { Length: > 0 and <= PlanFile.MaxNameLength } name
            ? name
            : throw node.Error($"a name must have from 1 to {PlanFile.MaxNameLength} characters.");

    public static IReadOnlyList<YamlNode> OneOrMore(YamlNode node) => node.IsList ? node.Items : [node];

    public static DogProfile ReadDog(YamlNode node, string folder)
    {
        string name = node.Text();
        string path = Path.Combine(folder, name);
        return File.Exists(path) ? DogFile.Load(path)
            : DogFile.ShippedNames.Contains(name) ? DogFile.Load(name)
            : throw node.Error($"{Spelling.Quote(name)} is neither a file in the plan's folder nor a shipped dog. "
                + Spelling.Suggest(name, DogFile.ShippedNames));
    }

    /// <summary>The step, once for each combination of the values that it lists.</summary>
    public List<PlanStep> Read(YamlNode node)
    {
        var step = node.IsMap ? ReadDetails(node) : new PlanStep(catalog.Find(node));
        List<PlanStep> steps = [step with { Family = step.Name }];
        if (node.IsMap)
        {
            var kind = step.Kind;
            foreach (var (parameter, value) in Match(node.Optional("with"), kind, "parameter", kind.Parameters, Name))
            {
                steps = StepValues.Give(steps, parameter, value, folder);
            }

            steps = node.Optional(DogKey) is { } dog ? StepValues.GiveDog(steps, dog, folder) : steps;
        }

        return steps.Select(one => one.Problem()).OfType<string>().FirstOrDefault() is { } problem
            ? throw node.Error(problem)
            : steps;
    }

    private static string Name(Parameter parameter) => parameter.Name;

    private static IEnumerable<(T Declared, YamlNode Value)> Match<T>(
        YamlNode? map, Step kind, string noun, IReadOnlyList<T> declared, Func<T, string> nameOf)
        where T : class => (map?.Entries ?? []).Select(entry =>
        {
            string key = entry.Key.Text();
            var match = declared.FirstOrDefault(candidate => nameOf(candidate) == key) ?? throw entry.Key.Error(
                $"{kind.Name} has no {noun} {Spelling.Quote(key)}. "
                + (declared is [] ? "It has none at all." : Spelling.Suggest(key, declared.Select(nameOf))));
            return (match, entry.Value);
        });

    private static IReadOnlyList<Measurement> Limitable(Step kind, YamlNode step) =>
        !kind.HasOpenMeasurements || step.Optional("limits") is not { } limits ? kind.Measurements
        : [.. kind.Measurements, .. limits.Entries.Select(entry => Open(ReadName(entry.Key), entry.Value))];

    private static Measurement Open(string name, YamlNode limit) => new(name, "", null, "")
    {
        IsText = limit.IsMap && limit.Optional("equals") is { } exact && !exact.IsNumber,
    };

    private static Limit? ReadLimit(Measurement measurement, YamlNode node)
    {
        if (!node.IsMap)
        {
            return !node.IsList && node.Text() == "none" ? null : throw node.Error(
                $"write the limit of '{measurement.Name}' as {{ min: 1, max: 2 }}, {{ equals: 1 }} or none.");
        }

        if (measurement.IsText)
        {
            return Limit.EqualTo(node.Only("equals").Required("equals").Text());
        }

        node.Only("min", "max", "equals");
        var limit = new Limit(node.Optional("min")?.Number(), node.Optional("max")?.Number());
        bool bounded = limit is not { Min: null, Max: null };
        if (node.Optional("equals") is { } exact)
        {
            return bounded
                ? throw node.Error("give 'equals', or 'min' and 'max', not both.")
                : Limit.EqualTo(exact.Number());
        }

        return !bounded ? throw node.Error("a limit needs 'min', 'max' or 'equals'.")
            : limit.Min > limit.Max ? throw node.Error("'min' is above 'max', so nothing could pass.")
            : limit;
    }

    private void RefuseMisplacedKeys(YamlNode node)
    {
        var kind = node.Optional("step") is { } name ? catalog.Find(name) : null;
        foreach (var (key, _) in node.Entries.Where(entry => !StepKeys.Contains(entry.Key.Text())))
        {
            string text = key.Text();
            if (kind is null && catalog.Steps.Any(step => step.Name == text))
            {
                throw key.Error($"write 'step: {text}', and its parameters under 'with'.");
            }

            if (kind is null && text == "plan")
            {
                throw key.Error("write 'include' to run another plan's steps here.");
            }

            if (kind?.Parameters.Any(parameter => parameter.Name == text) == true)
            {
                throw key.Error($"'{text}' is a parameter of {kind.Name}. Put it under 'with'.");
            }

            if (kind?.Measurements.Any(measurement => measurement.Name == text) == true)
            {
                throw key.Error($"'{text}' is a measurement of {kind.Name}. Put it under 'limits'.");
            }
        }
    }

    private PlanStep ReadDetails(YamlNode node)
    {
        RefuseMisplacedKeys(node);
        node.Only(node.Optional("step") is null ? [.. StepKeys, PlanFile.IncludeKey] : StepKeys);
        var kind = catalog.Find(node.Required("step"));
        var timeout = node.Optional("timeout");
        return new PlanStep(kind)
        {
            Name = node.Optional("name") is { } name ? ReadName(name) : kind.Name,
            Requirements = node.Optional("requirements") is { } ids
                ? [.. OneOrMore(ids).Select(ReadName).Distinct()]
                : kind.Requirements,
            Timeout = timeout?.Duration() == TimeSpan.Zero
                ? throw timeout.Error("'timeout' must be more than zero.")
                : timeout?.Duration(),
            Required = node.Optional("required")?.Boolean() ?? false,
            StopOnFail = node.Optional("stop_on_fail")?.Boolean() ?? false,
            OnlyOver = node.Optional("only_over")?.Choice<Medium>(),
            Lane = LaneNames.Read(node),
            Limits = Match(node.Optional("limits"), kind, "measurement", Limitable(kind, node), m => m.Name)
                .ToImmutableDictionary(given => given.Declared, given => ReadLimit(given.Declared, given.Value)),
        };
    }
}
