namespace CollarRig.Motion.Text;

/// <summary>How a column's first numbers move from row to row.</summary>
/// <param name="ByOne">How many of the steps up are of exactly one.</param>
internal readonly record struct Trend(int Up, int Down, int Level, int ByOne, bool WholeNumbers)
{
    /// <summary>Whether the numbers go up, give or take some jitter and a reset.</summary>
    public bool Rises => Up > 0 && Down <= Up / 8;

    /// <summary>Whether they count, perhaps starting again as a counter of a few bits does.</summary>
    public bool Counts => Rises || (WholeNumbers && ByOne > 0.7 * Steps && Steps >= 20);

    /// <summary>Whether they hardly change, as an id, a mode or a battery's voltage.</summary>
    public bool IsQuiet => Up + Down <= Steps / 100;

    private int Steps => Up + Down + Level;

    public static Trend Of(double[] values)
    {
        var (up, down, level, byOne) = (0, 0, 0, 0);
        for (int i = 1; i < values.Length; i++)
        {
            double step = values[i] - values[i - 1];
            up += step > 0 ? 1 : 0;
            down += step < 0 ? 1 : 0;
            level += step == 0 ? 1 : 0;
            byOne += step == 1 ? 1 : 0;
        }

        return new Trend(
            up, down, level, byOne, Array.TrueForAll(values, value => double.IsInteger(value) || double.IsNaN(value)));
    }

    /// <summary>The mean step from row to row, gaps aside, or NaN if the numbers never rise.</summary>
    public static double MeanStep(double[] column)
    {
        double[] values = Array.FindAll(column, double.IsFinite);
        var rises = new List<double>();
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] > values[i - 1])
            {
                rises.Add(values[i] - values[i - 1]);
            }
        }

        if (rises.Count == 0)
        {
            return double.NaN;
        }

        rises.Sort(Table.Rising);
        double gap = 10 * rises[Math.Max((rises.Count - 1) / 2, rises.Count - 1 - Math.Max(5, rises.Count / 50))];
        double sum = 0;
        int count = 0;
        for (int i = 1; i < values.Length; i++)
        {
            if (Math.Abs(values[i] - values[i - 1]) <= gap)
            {
                sum += values[i] - values[i - 1];
                count++;
            }
        }

        return sum > 0 ? sum / count : double.NaN;
    }
}
