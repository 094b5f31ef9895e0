using CollarRig.Files;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Html;

/// <summary>The steps with their measurements and plots. Only those that went wrong start unfolded.</summary>
internal static class ChecksSection
{
    private const int MostNotes = 20;
    private const int MostUnfolded = 3;

    private static readonly Remembered<StepRecord, Markup> Headings = new(step => Heading(step).Joined());
    private static readonly Remembered<StepRecord, Markup> Bodies = new(step => Findings(step).Joined());

    public static Markup Link(StepRecord step, int index) => $"""<a href="#step-{index + 1}">{step.Name}</a>""";

    public static Markup? Steps(RunRecord record, Plots plots)
    {
        bool few = record.Steps.Count <= MostUnfolded;
        var filter = Markup.When(!few && record.Steps.Any(step => step.WentWrong()), $"""
            <label class="filter"><input type="checkbox"> Failures only</label>
            """);
        var steps = record.Steps.Select((step, i) => Step(record, step, i, few || step.WentWrong(), plots));
        var leftOut = Markup.When(record.Narrowed, $"""
            <p class="card muted">Left out of this run:
            {string.Join(", ", (record.Plan.LeftOut ?? []).Select(step => step.Name))}.</p>
            """);
        return record.Steps is [] ? null : Page.Section("Checks", [filter, .. steps, leftOut]);
    }

    // The id is inside the fold, as a browser then opens it for a link.
    private static Markup Step(RunRecord record, StepRecord step, int index, bool unfolded, Plots plots) => $"""
        <details class="card step {Page.ClassOf(step.Outcome)}{(step.WentWrong() ? " wrong" : "")}"
        {(unfolded ? "open" : "")}>{Headings.Of(step)}
        <div id="step-{index + 1}">{Bodies.Of(step)}{plots.Of(step.Charts)}{Traced(record, step)}</div></details>

        """;

    private static Markup Heading(StepRecord step)
    {
        string?[] tags =
        [
            .. step.Requirements,
            step.Dog?.Show(),
            step.Algorithm is { } algorithm ? EnumNames.Of(algorithm) : null,
            step.Lane is { } lane ? $"lane {lane}" : null,
            step.Required ? "required" : null,
            step.Teardown ? "teardown" : null,
            step.Measurements.Any(m => m.Unjudged) ? "unjudged limits" : null,
            step.Charts.Count switch { 0 => null, 1 => "1 plot", var count => $"{count} plots" },
            step.DurationS > 0 ? Shown.Duration(step.DurationS) : null,
        ];
        var why = Markup.When(Summary.IsGrouped(step), $"""<span class="why">{step.Reason}</span>""");
        return $"""
            <summary>{Page.Badge(step.Outcome)}<h3>{step.Name}</h3>{why}
            <span class="tags">{string.Join(" · ", tags.OfType<string>())}</span></summary>
            """;
    }

    private static Markup Findings(StepRecord step)
    {
        var taken = step.Measurements.Where(m => m.Outcome != Outcome.Skipped || m.Unjudged).ToList();
        bool rowsSayWhy = step.Cause == Cause.Limit && taken.Any(m => m.Outcome == Outcome.Fail);
        var files = step.Artefacts.Select(
            name => Markup.Of($"""<li><a href="./{Uri.EscapeDataString(name)}">{name}</a></li>"""));
        var backtraces = Summary.Backtraces(step).Select(line => Markup.Of($"{line}\n"));
        var notes = step.Notes.Take(MostNotes).Select(note => Markup.Of($"<li>{note}</li>"));
        var table = Markup.When(taken.Count > 0, $"""
            <table class="measurements"><thead><tr><th>Measurement</th><th class="value">Value</th>
            <th class="limit">Limit</th><th class="bar">Margin</th><th class="mark"></th></tr></thead>
            <tbody>{taken.Select(Row)}</tbody></table>
            """);
        return $"""
            <p class="muted">{step.Description}</p>
            {Markup.When(step.Reason is not null && !rowsSayWhy, $"""<p class="reason">{step.Reason}</p>""")}
            {Markup.When(step.Crashes is not null, $"<pre>{backtraces}</pre>")}
            {table}
            {Markup.When(step.Notes.Count + step.Artefacts.Count > 0, $"""<ul class="notes">{notes}{files}</ul>""")}
            {Page.LeftOut(step.Notes.Count - MostNotes, "notes")}
            {step.Tables.Select(one => Markup.Of($"<h4>{one.Title}</h4>{Page.Table(one)}"))}
            """;
    }

    private static IEnumerable<Markup> Traced(RunRecord record, StepRecord step) =>
        from id in step.Requirements
        let text = record.Plan.Requirements?.GetValueOrDefault(id)
        where text is not null
        select Markup.Of($"""<p class="muted traced"><b>{id}</b> {text}</p>""");

    // An equality, or a count of faults that is zero as it must be, has no margin to show.
    private static Markup? Bar(MeasurementRecord m)
    {
        if (m is not { Value: { } value, Limit: { } limit } || limit.Min == limit.Max || (value, limit.Max) == (0, 0))
        {
            return null;
        }

        var (low, high) = (m.Lowest ?? value, m.Highest ?? value);
        return new Gauge(limit, low, high).Draw(value, low, high, m.Outcome);
    }

    private static Markup Row(MeasurementRecord m)
    {
        string mark = m.Outcome switch { Outcome.Pass => "✓", Outcome.Fail => "✗", _ => "" };
        return $"""
            <tr class="{Page.ClassOf(m.Outcome)}"><th title="{m.Description}">{m.Name}</th>
            <td class="value">{m.Problem ?? m.ShowValue()} <small>{m.ShowSpread()}</small></td>
            <td class="limit">{(m.Limit is null ? "no limit" : m.ShowLimit())}</td>
            <td class="bar">{Bar(m)}</td><td class="mark">{mark}</td></tr>

            """;
    }
}
