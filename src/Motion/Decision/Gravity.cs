using CollarRig.Algorithm;

namespace CollarRig.Motion.Text;

/// <summary>
/// Looks for gravity in three columns. However a dog moves, an accelerometer averages to one g over a second or so,
/// where a gyroscope averages to nothing in particular.
/// </summary>
/// <param name="Size">The usual length of the averaged vector, in the columns' own unit.</param>
/// <param name="Steady">Whether that length holds from one stretch to the next.</param>
/// <param name="Scatter">How much single samples' lengths vary, relative to their median.</param>
internal sealed record Gravity(double Size, bool Steady, double Scatter, bool WholeNumbers, double Largest)
{
    private const double StandardGravity = 9.80665;

    /// <summary>
    /// Whether the three axes stay positive and near one level, as an analogue sensor's do. Gravity does that only
    /// along one diagonal.
    /// </summary>
    public bool OnOffset { get; private init; }

    /// <summary>The power of two that a chip with this size of gravity would count to the g.</summary>
    public double? ChipCountsPerG => Math.Pow(2, Math.Round(Math.Log2(Size))) is >= 32 and var counts
        && Steady && WholeNumbers && Misfit(counts) < (counts >= 2048 ? 0.15 : 0.08)
            ? counts
            : null;

    /// <summary>How far the size is from 1 g in <see cref="Unit"/>, as a fraction.</summary>
    public double UnitMisfit => Unit is { } unit ? Misfit(PerG(unit)) : double.PositiveInfinity;

    public static Gravity In(Table table, int[] axes, Acceleration? offset)
    {
        double[] Less(int axis, double by) => Array.ConvertAll(table.Values(axes[axis]), value => value - by);
        var (x, y, z) = offset ?? default;
        double[][] values = [Less(0, x), Less(1, y), Less(2, z)];
        int rows = Math.Min(values[0].Length, Math.Min(values[1].Length, values[2].Length));
        return In(values[0][..rows], values[1], values[2]) with { OnOffset = offset is null && AreOnOffset(values) };
    }

    private static bool AreOnOffset(double[][] values)
    {
        if (Array.Exists(values, axis => Array.Exists(axis, value => value < 0)))
        {
            return false;
        }

        var sorted = Array.ConvertAll(values, axis => axis.Where(value => value > 0).Order().ToList());
        return Array.TrueForAll(sorted, axis => axis.Count > 0)
            && sorted.Max(axis => Rank(axis, 0.5)) < 1.8 * sorted.Min(axis => Rank(axis, 0.5));
    }

    private static Gravity In(double[] x, double[] y, double[] z)
    {
        int stretch = Math.Clamp(x.Length / 24, 48, 160);
        var lengths = new List<double>();
        var means = new List<double>();
        Acceleration sum = default;
        bool whole = true;
        double largest = 0;
        for (int i = 0; i < x.Length; i++)
        {
            var sample = new Acceleration(x[i], y[i], z[i]);
            if (sample.Magnitude > 0)
            {
                whole &= double.IsInteger(x[i]) && double.IsInteger(y[i]) && double.IsInteger(z[i]);
                largest = Math.Max(largest, Math.Max(Math.Abs(x[i]), Math.Max(Math.Abs(y[i]), Math.Abs(z[i]))));
                lengths.Add(sample.Magnitude);
                sum += sample;
                if (lengths.Count % stretch == 0)
                {
                    means.Add(sum.Magnitude / stretch);
                    sum = default;
                }
            }
        }

        if (lengths.Count == 0)
        {
            return new Gravity(0, false, 0, whole, 0);
        }

        means = means.Count > 0 ? means : [sum.Magnitude / lengths.Count];
        means.Sort(Table.Rising);
        lengths.Sort(Table.Rising);
        double size = Rank(means, 0.5);
        bool steady = Rank(means, 0.2) > 0.6 * size && Rank(means, 0.9) < 1.5 * size
            && Rank(lengths, 0.5) < 2.5 * size && Rank(lengths, 0.98) < 12 * size;
        double scatter = (Rank(lengths, 0.75) - Rank(lengths, 0.25)) / Rank(lengths, 0.5);

        // A sensor that is only turned, as on a bench, averages to less than one g but never reads anything else.
        return Rank(lengths, 0.95) < 1.1 * Rank(lengths, 0.05)
            ? new Gravity(Rank(lengths, 0.5), true, scatter, whole, largest)
            : new Gravity(size, steady, scatter, whole, largest);
    }

    /// <summary>The unit in which this is one g, if there is one.</summary>
    public AccelerationUnit? Unit =>
        Fits(AccelerationUnit.G) ? AccelerationUnit.G
        : Fits(AccelerationUnit.Ms2) ? AccelerationUnit.Ms2
        : !Fits(AccelerationUnit.Mg) ? null
        : WholeNumbers && Size > 1012 && Largest <= -Sample.Min ? AccelerationUnit.Counts
        : AccelerationUnit.Mg;

    public static double PerG(AccelerationUnit unit) => unit switch
    {
        AccelerationUnit.Mg => 1000,
        AccelerationUnit.Ms2 => StandardGravity,
        AccelerationUnit.Counts => Sample.CountsPerG,
        _ => 1,
    };

    public bool Fits(AccelerationUnit unit) => Fits(PerG(unit));

    public bool Fits(double perG) => Steady && Size / perG is > 0.7 and < 1.35;

    public double Misfit(double perG) => Math.Abs((Size / perG) - 1);

    private static double Rank(List<double> sorted, double fraction) => sorted[(int)(fraction * (sorted.Count - 1))];
}
