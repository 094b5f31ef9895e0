using System.Security.Cryptography;
using System.Text;
using CollarRig.Algorithm;
using CollarRig.Files;
using CollarRig.Motion.Dogs;

namespace CollarRig.Rig.Plans;

/// <summary>Reads a plan's YAML, and that of the plans that it includes.</summary>
internal sealed class PlanFile(StepCatalog catalog)
{
    public const int Version = 1;
    public const int MaxSteps = 500;
    public const int MaxNameLength = 200;
    public const int MaxIncludeDepth = 16;
    public const int MaxIncludedPlans = 100;
    public const string IncludeKey = "include";

    private const int MaxRequirements = 1000;
    private const int MaxRequirementLength = 2000;

    private readonly List<Source> _open = [];

    // Each plan is read once, however often it is included, so its teardown can be told by its list.
    private readonly Dictionary<string, Contents> _included = [];

    /// <summary>Reads a plan file or, if there is no such file, the shipped plan of that name.</summary>
    public static Plan Load(string pathOrName, StepCatalog? catalog = null)
    {
        catalog ??= StepCatalog.BuiltIn;
        var source = Source.Find(pathOrName, "") ?? (pathOrName.Contains(Path.DirectorySeparatorChar)
            ? Source.OfFile(pathOrName)
            : throw InputException.In(pathOrName, $"no such file or shipped plan. {Advice(pathOrName, catalog)}"));
        return new PlanFile(catalog).ReadPlan(source);
    }

    public static Plan Parse(string text, string file, StepCatalog? catalog = null, string? folder = "") =>
        new PlanFile(catalog ?? StepCatalog.BuiltIn).ReadPlan(new Source(file, "", folder, () => text));

    public static Dictionary<string, string> ReadRequirements(YamlNode root)
    {
        var texts = new Dictionary<string, string>();
        foreach (var (id, node) in root.Optional("requirements")?.Entries ?? [])
        {
            string text = node.Text().Trim().ReplaceLineEndings(" ");
            texts[StepReader.ReadName(id)] = texts.Count == MaxRequirements
                ? throw id.Error($"a plan may state at most {MaxRequirements} requirements.")
                : text.Length is > 0 and <= MaxRequirementLength ? text
                : throw id.Error($"a requirement's text must have from 1 to {MaxRequirementLength} characters.");
        }

        return texts;
    }

    /// <summary>Numbers repeated names, as reports over many runs, and CI servers, tell steps apart by name.</summary>
    public static List<PlanStep> Numbered(IEnumerable<PlanStep> steps, HashSet<string> taken) =>
    [
        .. steps.Select(step =>
        {
            string name = step.Name;
            for (int use = 2; !taken.Add(name); use++)
            {
                name = $"{step.Name} ({use})";
            }

            return step with { Name = name };
        }),
    ];

    private static string Advice(string name, StepCatalog catalog) => catalog.Steps.Any(step => step.Name == name)
        ? $"It is a kind of step: give a plan that has it, and --only {name}."
        : Spelling.Suggest(name, ShippedPlans.Names);

    private static void Append(List<PlanStep> steps, IEnumerable<PlanStep> more, YamlNode entry)
    {
        steps.AddRange(more);
        if (steps.Count > MaxSteps)
        {
            throw entry.Error($"a plan may have at most {MaxSteps} steps.");
        }

        if (LaneNames.CountNamed(steps) > LaneNames.MaxNamed)
        {
            throw entry.Error($"a plan may name at most {LaneNames.MaxNamed} lanes.");
        }
    }

    private static List<PlanStep> Chosen(List<PlanStep> steps, YamlNode names, string plan) =>
    [
        .. StepReader.OneOrMore(names).SelectMany(name => StepSelector.Find(steps, name.Text()) is [_, ..] found
            ? found
            : throw name.Error(StepSelector.Missing(plan, steps, name.Text()))),
    ];

    private Plan ReadPlan(Source source)
    {
        var contents = Read(source);
        var root = contents.Root;
        var taken = contents.Steps.Select(step => step.Name).ToHashSet();
        var teardown = Numbered(contents.Teardowns.SelectMany(steps => steps), taken);
        string name = root.Optional("name") is { } given
            ? StepReader.ReadName(given)
            : Path.GetFileNameWithoutExtension(source.Name);
        return new Plan(name, contents.Steps)
        {
            Teardown = teardown,
            Description = root.Optional("description")?.Text().Trim(),
            Source = source.Name,
            Sha256 = contents.Sha256,
            Dog = contents.Dog ?? new(),
            Algorithm = contents.Algorithm ?? default,
            Requirements = contents.Requirements,
        };
    }

    private Contents Read(Source source)
    {
        string text = source.Text();
        var root = YamlFile.Parse(text, source.Name);

        // The version comes first: a newer plan's keys are not mistakes.
        if (root.Optional("version") is not null)
        {
            root.Version(Version);
        }

        root.Only("version", "name", "description", "dog", "algorithm", "requirements", "steps", "teardown")
            .Version(Version);
        var contents = new Contents(root)
        {
            Requirements = ReadRequirements(root),
            Dog = root.Optional("dog") is { } dog ? StepReader.ReadDog(dog, source.Folder ?? "") : null,
            Algorithm = root.Optional("algorithm")?.Choice<AlgorithmKind>(),
        };
        _open.Add(source);
        ReadSteps(contents, new StepReader(catalog, source.Folder ?? ""));
        _open.RemoveAt(_open.Count - 1);
        string hashed = text + string.Concat(contents.IncludedHashes);
        contents.Sha256 = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(hashed)));
        return contents;
    }

    private void ReadSteps(Contents contents, StepReader reader)
    {
        var list = contents.Root.Required("steps");
        List<PlanStep> steps = [];
        foreach (var entry in list.Items is [] ? throw list.Error("the plan has no steps.") : list.Items)
        {
            bool includes = entry.IsMap && entry.Optional(IncludeKey) is not null;
            Append(steps, includes ? Include(entry, contents) : reader.Read(entry), entry);
        }

        contents.Steps.AddRange(Numbered(steps, []));
        List<PlanStep> teardown = [];
        foreach (var entry in contents.Root.Optional("teardown")?.Items ?? [])
        {
            Append(
                teardown,
                entry.IsMap && entry.Optional(IncludeKey) is not null
                    ? throw entry.Error("a plan is included under 'steps', and brings its teardown with it.")
                    : entry.IsMap && entry.Optional(LaneNames.Key) is { } lane
                        ? throw lane.Error("the teardown runs on the run's own bench, so it takes no 'lane'.")
                    : reader.Read(entry),
                entry);
        }

        contents.Teardowns.Add(teardown);
        if (contents.Teardowns.Sum(one => one.Count) > MaxSteps)
        {
            throw list.Error($"with those of its included plans, the teardown has more than {MaxSteps} steps.");
        }
    }

    private IEnumerable<PlanStep> Include(YamlNode entry, Contents into)
    {
        var name = entry.Only(IncludeKey, "only", "skip", "teardown", LaneNames.Key).Required(IncludeKey);
        var part = Included(name);
        var only = entry.Optional("only") is { } wanted ? Chosen(part.Steps, wanted, name.Text()) : part.Steps;
        var skip = entry.Optional("skip") is { } unwanted ? Chosen(part.Steps, unwanted, name.Text()) : [];
        var kept = part.Steps.Intersect(only).Except(skip).ToList();
        if (kept is [])
        {
            throw entry.Error($"this leaves no step of {Spelling.Quote(name.Text())}.");
        }

        // A requirement stays behind with the last of its steps.
        static IEnumerable<string> Ids(List<PlanStep> steps) => steps.SelectMany(step => step.Requirements);
        foreach (string id in part.Requirements.Keys.Except(Ids(part.Steps).Except(Ids(kept))))
        {
            into.Requirements.TryAdd(id, part.Requirements[id]);
        }

        if (entry.Optional("teardown")?.Boolean() ?? true)
        {
            into.Teardowns.AddRange([.. part.Teardowns.Except(into.Teardowns)]);
        }

        into.IncludedHashes.Add(part.Sha256);
        string? lane = LaneNames.Read(entry);
        return kept.Select(step => step with
        {
            Dog = step.Dog ?? part.Dog,
            Algorithm = step.Algorithm ?? part.Algorithm,
            Lane = step.Lane ?? lane,
        });
    }

    private Contents Included(YamlNode name)
    {
        var source = Source.Find(name.Text(), _open[^1].Folder) ?? throw name.Error(
            $"{Spelling.Quote(name.Text())} is neither a file in the plan's folder nor a shipped plan. "
            + Spelling.Suggest(name.Text(), ShippedPlans.Names));
        if (_open.FindIndex(open => open.Key == source.Key) is >= 0 and var first)
        {
            var circle = _open.Skip(first).Append(source).Select(open => open.Name);
            throw name.Error($"a plan cannot include itself: {string.Join(" includes ", circle)}.");
        }

        return _included.TryGetValue(source.Key, out var known) ? known
            : _open.Count > MaxIncludeDepth ? throw name.Error($"includes may nest at most {MaxIncludeDepth} deep.")
            : _included.Count + _open.Count > MaxIncludedPlans
                ? throw name.Error($"a plan may include at most {MaxIncludedPlans} others.")
            : _included[source.Key] = Read(source);
    }

    /// <param name="Name">As errors give it.</param>
    /// <param name="Key">The same for every path that leads to it.</param>
    /// <param name="Folder">Null for a shipped plan, which includes only shipped ones.</param>
    /// <param name="Text">Reads it.</param>
    private sealed record Source(string Name, string Key, string? Folder, Func<string> Text)
    {
        public static Source? Find(string name, string? folder) =>
            folder is not null && File.Exists(Path.Combine(folder, name)) ? OfFile(Path.Combine(folder, name))
            : ShippedPlans.Find(name) is { } text ? new Source(name, name, null, () => text)
            : null;

        public static Source OfFile(string path) => new(
            path,
            InputFile.RealPath(path),
            Path.GetDirectoryName(path) ?? "",
            () => YamlFile.Decode(InputFile.ReadBytes(path, YamlFile.MaxBytes), path));
    }

    private sealed class Contents(YamlNode root)
    {
        public YamlNode Root => root;

        public required Dictionary<string, string> Requirements { get; init; }

        public DogProfile? Dog { get; init; }

        public AlgorithmKind? Algorithm { get; init; }

        public List<PlanStep> Steps { get; } = [];

        /// <summary>Those of the included plans, and then its own.</summary>
        public List<List<PlanStep>> Teardowns { get; } = [];

        public List<string> IncludedHashes { get; } = [];

        public string Sha256 { get; set; } = "";
    }
}
