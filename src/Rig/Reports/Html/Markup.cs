using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Html;

/// <summary>
/// HTML made from an interpolated string. Text in the holes is always escaped; only other markup is not.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Markup(int literalLength, int formattedCount)
{
    // Pieces, so that a page's text is not copied again at each level of its nesting.
    private readonly List<string> _html = new((2 * formattedCount) + Math.Min(literalLength, 1));

    public static Markup Of(Markup markup) => markup;

    /// <summary>For the project's own files, never for users' text.</summary>
    public static Markup Trusted(string html)
    {
        var markup = new Markup(html.Length, 0);
        markup.AppendLiteral(html);
        return markup;
    }

    public static Markup? When(bool condition, Markup markup) => condition ? markup : null;

    public void AppendLiteral(string html) => _html.Add(html);

    public void AppendFormatted(string? text) => _html.Add(Shown.Printable(text ?? "")
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\"", "&quot;").Replace("'", "&#39;"));

    public void AppendFormatted(double number) => _html.Add(number.ToString("0.##", CultureInfo.InvariantCulture));

    public void AppendFormatted(Markup? markup) => _html.AddRange(CollectionsMarshal.AsSpan(markup?._html));

    public void AppendFormatted(IEnumerable<Markup?> parts)
    {
        foreach (var part in parts)
        {
            AppendFormatted(part);
        }
    }

    /// <summary>The same in one piece, for markup that is kept and used often.</summary>
    public Markup Joined() => Trusted(ToString());

    public void WriteTo(TextWriter writer) => _html.ForEach(writer.Write);

    public override string ToString() => string.Concat(CollectionsMarshal.AsSpan(_html));
}
