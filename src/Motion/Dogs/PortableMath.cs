using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Motion.Dogs;

/// <summary>
/// Elementary functions, to about 1e-8, from exactly rounded operations alone. Those of <see cref="Math"/> come from
/// the C library, and differ in their last bits between processors.
/// </summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;

    /// <summary>The sine and cosine of an angle given in whole turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Sin, double Cos) SinCos(double turns)
    {
        // Taylor series for a quarter of the angle, doubled twice.
        double x = (turns - Math.Round(turns)) * (Math.PI / 2);
        double q = x * x;
        double sin = x * (1 + (q * ((-1.0 / 6) + (q * ((1.0 / 120) + (q * ((-1.0 / 5040) + (q * (1.0 / 362_880)))))))));
        double cos = Math.Sqrt(1 - (sin * sin));
        (sin, cos) = (2 * sin * cos, 1 - (2 * sin * sin));
        return (2 * sin * cos, 1 - (2 * sin * sin));
    }

    /// <summary>The same for several angles at once, to the bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Sin, Vector<double> Cos) SinCos(Vector<double> turns)
    {
        var one = Vector<double>.One;
        var x = (turns - Vector.Round(turns)) * (Math.PI / 2);
        var q = x * x;
        var series = Vector.Create(1.0 / 120) + (q * (Vector.Create(-1.0 / 5040) + (q * (1.0 / 362_880))));
        var sin = x * (one + (q * (Vector.Create(-1.0 / 6) + (q * series))));
        var cos = Vector.SquareRoot(one - (sin * sin));
        (sin, cos) = (2 * sin * cos, one - (2 * sin * sin));
        return (2 * sin * cos, one - (2 * sin * sin));
    }

    public static double Exp(double x)
    {
        double doublings = Math.Round(x / Ln2);
        double rest = x - (doublings * Ln2);
        double sum = 1;
        for (int k = 8; k >= 1; k--)
        {
            sum = 1 + (sum * (rest / k));
        }

        return Math.ScaleB(sum, (int)doublings);
    }

    /// <summary>A power of a positive number.</summary>
    public static double Pow(double x, double exponent) => Exp(exponent * Log(x));

    private static double Log(double x)
    {
        int doublings = Math.ILogB(x);
        double mantissa = Math.ScaleB(x, -doublings);
        double z = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int k = 21; k >= 1; k -= 2)
        {
            sum = (1.0 / k) + (sum * z * z);
        }

        return (2 * z * sum) + (doublings * Ln2);
    }
}
