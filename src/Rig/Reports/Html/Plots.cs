using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports.Html;

/// <summary>The plots of a record that its page has room for. Those of failures have the first claim.</summary>
internal sealed class Plots
{
    // A point takes at most 13 bytes of a path, so that the plots stay near a megabyte however many there are.
    private const int MostPoints = 100_000;

    private static readonly Remembered<ChartRecord, Markup?> Drawings = new(chart => SvgChart.Draw(chart)?.Joined());

    private readonly Dictionary<IReadOnlyList<ChartRecord>, int> _drawn = new(ReferenceEqualityComparer.Instance);

    public Plots(RunRecord record)
    {
        long points = 0;
        var steps = record.Steps.OrderBy(step => !step.WentWrong()).Select(step => step.Charts);
        foreach (var charts in steps.Prepend(record.Charts))
        {
            _drawn[charts] = charts.Count(chart => (points += Points(chart)) <= MostPoints);
        }
    }

    /// <param name="charts">The record's own, or a step's.</param>
    public IEnumerable<Markup> Of(IReadOnlyList<ChartRecord> charts) => charts.Take(_drawn[charts])
        .Select(Drawings.Of)
        .Append(Page.LeftOut(charts.Count - _drawn[charts], "plots"))
        .OfType<Markup>();

    private static int Points(ChartRecord chart) =>
        chart.Series.Sum(series => series.X.Length * (series.Low is null ? 1 : 3));
}
