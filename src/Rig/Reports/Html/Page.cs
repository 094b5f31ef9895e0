using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Html;

/// <summary>The frame and the parts that all reports share. A report has no script and loads nothing.</summary>
internal static class Page
{
    public const int MaxRows = 500;

    private static readonly string Style =
        new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!).ReadToEnd();

    public static string Write(string title, Markup body) => Of(title, body).ToString();

    public static Markup Of(string title, Markup body) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <link rel="icon" href="data:,">
        <title>{title}</title>
        <style>
        {Markup.Trusted(Style)}</style>
        </head>
        <body><main>
        {body}
        </main></body>
        </html>

        """;

    public static string ClassOf(Outcome? outcome) => outcome?.ToString().ToLowerInvariant() ?? "plain";

    public static Markup Badge(Outcome outcome, string? word = null) =>
        $"""<span class="badge {ClassOf(outcome)}">{word ?? Summary.Word(outcome)}</span>""";

    public static Markup? Section(string title, IEnumerable<Markup?> parts) => parts.ToList() is [_, ..] some
        ? Markup.Of($"<section><h2 id=\"{title.Replace(' ', '-')}\">{title}</h2>\n{some}</section>\n")
        : null;

    public static Markup? Tiles(IReadOnlyList<Fact> facts) => Markup.When(
        facts.Count > 0, $"""<dl class="tiles">{facts.Select(Tile)}</dl>""");

    public static Markup Definition(Fact fact)
    {
        bool hash = fact.Value.Length > 32 && fact.Value.All(char.IsAsciiHexDigit);
        return $"""<div class="{(hash ? "hash" : "")}"><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>""";
    }

    public static Markup Table(TableRecord table)
    {
        var rows = table.Rows.Take(MaxRows).Select(row => Markup.Of($"<tr>{row.Select(Cell)}</tr>\n"));
        return $"""
            <div class="card scroll"><table class="data">
            <thead><tr>{table.Columns.Select(column => Markup.Of($"<th>{column}</th>"))}</tr></thead>
            <tbody>{rows}</tbody></table></div>
            {LeftOut(table.Rows.Count - MaxRows, "rows")}
            """;
    }

    public static Markup? LeftOut(int count, string what) => Markup.When(
        count > 0, $"""<p class="muted">{count} more {what} are in the JSON record.</p>""");

    // What follows a comma or a bracket is a remark on the figure, and a long figure is really a sentence.
    private static Markup Tile(Fact fact)
    {
        int length = fact.Value.Split([", ", " ("], 2, StringSplitOptions.None)[0].Length;
        var (figure, remark) = (fact.Value[..length], fact.Value[length..].TrimStart(',', ' '));
        return $"""
            <div><dt>{fact.Name}</dt>
            <dd class="{(length > 16 ? "long" : "")}">{figure} <small>{remark}</small></dd></div>
            """;
    }

    private static Markup Cell(string text) => $"<td>{Shown.Shorten(text)}</td>";
}
