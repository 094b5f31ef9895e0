using System.Globalization;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Html;

/// <summary>report.html: one run's record as a page that stands alone.</summary>
internal static class HtmlReport
{
    private const int MostReasons = 12;

    public static string Write(RunRecord record) => Of(record).ToString();

    public static Markup Of(RunRecord record)
    {
        var drawn = new Plots(record);
        var (requirements, plots) = (RequirementsSection.Of(record), Page.Section("Plots", drawn.Of(record.Charts)));
        var coverage = CoverageSection.Of(record);
        var shortcuts = Markup.When(record.Steps.Count > 3, $"""
            <nav class="shortcuts">{Shortcut("Requirements", requirements)}{Shortcut("Coverage", coverage)}
            {Shortcut("Plots", plots)}</nav>
            """);
        string? description = record.Plan.Description?.ReplaceLineEndings(" ");
        return Page.Of($"{record.Verdict.Word()}: {Summary.Title(record)}", $"""
            {Verdict(record)}
            {Markup.When(description is not null, $"""<p class="muted">{description}</p>""")}
            {Page.Tiles(record.Facts)}
            <dl class="card identity">{Identity(record).Select(Page.Definition)}</dl>
            {record.Tables.Select(table => Page.Section(table.Title, [Page.Table(table)]))}
            {shortcuts}{ChecksSection.Steps(record, drawn)}{requirements}{coverage}{plots}
            <div class="signatures"><span>Tested by</span><span>Approved by</span><span>Date</span></div>
            <footer>CollarRig {record.ToolVersion}. Durations are on the bench's clock.</footer>
            """);
    }

    private static Markup? Shortcut(string title, Markup? section) =>
        Markup.When(section is not null, $"""<a href="#{title}">{title}</a>""");

    private static Markup Verdict(RunRecord record) => $"""
        <header class="verdict {Page.ClassOf(Summary.Tone(record))}">
        <div class="headline"><div><p class="kicker">CollarRig {record.Command}</p>
        <h1>{Summary.Title(record)}</h1></div>
        <p class="word">{record.Verdict.Word()}</p></div>
        {Markup.When(record.Steps.Count > 0, $"""<p class="counts">{Counts(record)}</p>{Strip(record)}""")}
        {Reasons(record)}
        </header>
        """;

    private static string Counts(RunRecord record) => $"{record.Checks}.{Summary.Where(record.Bench, record.Unit)}";

    private static Markup Strip(RunRecord record) => $"""
        <nav class="strip" aria-label="Steps">{record.Steps.Select((step, i) => Markup.Of($"""
            <a class="{Page.ClassOf(step.Outcome)}" href="#step-{i + 1}"
            title="{step.Name}: {Summary.Word(step.Outcome)}"></a>
            """))}</nav>
        """;

    private static Markup Reasons(RunRecord record)
    {
        var failed = Summary.Failures(record).ToList();
        var lines = failed.Take(MostReasons).Select(
            step => Markup.Of($"<li>{ChecksSection.Link(step.Item, step.Index)}: {Summary.Gist(step.Item)}</li>"));
        var own = Summary.OwnReasons(record).Select(reason => Markup.Of($"<li>{reason}</li>"));
        var more = Markup.When(failed.Count > MostReasons, $"<li>{failed.Count - MostReasons} more are below.</li>");
        var gaps = Summary.Gaps(record).Select(gap => Markup.Of($"<li>{gap}</li>"));
        return $"""<ul class="reasons">{own}{gaps}{lines}{more}</ul>""";
    }

    private static IEnumerable<Fact> Identity(RunRecord record) => new (string Name, string? Value)[]
        {
            ("Unit", record.Unit.Serial),
            ("Firmware", record.Unit.FirmwareVersion),
            ("Guardian", record.Unit.GuardianSerial),
            ("Guardian firmware", record.Unit.GuardianFirmwareVersion),
            ("Bench", record.Bench?.Title()),
            ("Operator", record.Operator),
            ("Seed", record.Bench?.Seed.ToString(CultureInfo.InvariantCulture)),
            ("Dog", record.Dog?.Show()),
            ("Algorithm", record.Algorithm?.Kind.ToString().ToLowerInvariant()),
            ("Started", record.StartedAt.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture)),
            ("Bench time", record.DurationS > 0 ? Shown.Duration(record.DurationS) : null),
            ("Pet chip", record.Bench?.PetChip),
            ("Guardian chip", record.Bench?.GuardianChip),
            ("Pet image SHA-256", record.Bench?.PetFirmwareHash),
            ("Guardian image SHA-256", record.Bench?.GuardianFirmwareHash),
            ("Profile SHA-256", record.Bench?.ProfileHash),
            ("Plan SHA-256", record.Plan.Sha256),
            ("Plugin SHA-256", PluginRecord.List(record.Plan.Plugins)),
        }
        .Where(fact => fact.Value is not null)
        .Select(fact => new Fact(fact.Name, fact.Value!));
}
