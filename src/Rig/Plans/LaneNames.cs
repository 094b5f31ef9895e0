using CollarRig.Files;

namespace CollarRig.Rig.Plans;

/// <summary>What a plan may call a lane. The name starts those of the lane's files, so it is kept plain.</summary>
internal static class LaneNames
{
    public const string Key = "lane";

    /// <summary>Gives each step a lane of its own.</summary>
    public const string Alone = "alone";

    /// <summary>Each holds a bench from its first step to its last.</summary>
    public const int MaxNamed = 64;

    public const int MaxLength = 40;

    private const string AlonePrefix = $"{Alone}-";

    /// <summary>What <see cref="Read"/> accepts, for the schema.</summary>
    public static string Pattern => $"^(?!{AlonePrefix})[a-z0-9_-]{{1,{MaxLength}}}$";

    /// <summary>The lane of a step or an include. Null if it names none.</summary>
    public static string? Read(YamlNode entry) => entry.Optional(Key) is not { } node ? null : node.Text() switch
    {
        { Length: 0 or > MaxLength } => throw node.Error($"a lane's name must have from 1 to {MaxLength} characters."),
        var name when !name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c is '-' or '_') =>
            throw node.Error($"{Spelling.Quote(name)} cannot name a lane. Use only a to z, digits, '-' and '_'."),
        var name when name.StartsWith(AlonePrefix, StringComparison.Ordinal) =>
            throw node.Error($"names that start with '{AlonePrefix}' are kept for 'lane: {Alone}'. Choose another."),
        var name => name,
    };

    public static int CountNamed(IEnumerable<PlanStep> steps) =>
        steps.Select(step => step.Lane).Where(lane => lane is not (null or Alone)).Distinct().Count();

    /// <summary>The lane in which a step runs, as the record names it.</summary>
    /// <param name="index">Its place in the run, from 0.</param>
    public static string? Of(PlanStep step, int index) => step.Lane == Alone ? $"{AlonePrefix}{index + 1}" : step.Lane;
}
