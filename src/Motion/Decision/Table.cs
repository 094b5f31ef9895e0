using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>A recording's columns and their first rows, in any format: the evidence for how to read it.</summary>
internal abstract class Table
{
    /// <summary>A column that has no name goes by its number.</summary>
    public abstract IReadOnlyList<string> Names { get; }

    public abstract List<int> NumericColumns { get; }

    public virtual bool HasHeader => true;

    /// <summary>How many columns come before the one that users call 1.</summary>
    protected virtual int Unnumbered => 0;

    /// <summary>
    /// The first so many columns. What every file goes through uses lists and loops for numbers and tuples: LINQ over
    /// those cannot be precompiled, and compiling it takes far longer than deciding how to read the file.
    /// </summary>
    public static List<int> Columns(int count)
    {
        var columns = new List<int>(count);
        while (columns.Count < count)
        {
            columns.Add(columns.Count);
        }

        return columns;
    }

    /// <summary>Sorting with a comparison is precompiled, where sorting without one is not.</summary>
    public static int Rising(double a, double b) => a.CompareTo(b);

    /// <summary>The first rows' numbers in a column, with NaN where there is none.</summary>
    public abstract double[] Values(int column);

    public abstract InputException Error(string cause);

    /// <summary>The column that an option names, by name in any case or by number from 1.</summary>
    public int Find(string wanted, string option)
    {
        string key = HeaderRows.Key(wanted);
        var matches = Matching(name => name == wanted.Trim());
        matches = matches.Count > 0 ? matches : Matching(name => key != "" && HeaderRows.Key(name) == key);
        matches = matches.Count > 0
            ? matches
            : Matching(name => key != "" && HeaderRows.Key(name.Split('(', '[')[0]) == key);
        if (matches is [var only])
        {
            return only;
        }

        int count = Names.Count - Unnumbered;
        if (int.TryParse(wanted, out int number) && number >= 1 && number <= count)
        {
            return number - 1 + Unnumbered;
        }

        string remedy = matches.Count > 1 ? $"names {matches.Count} columns. Give its number, from 1."
            : HasHeader ? $"is not a column. {Spelling.Suggest(wanted, Names.Select(Spelling.Printable))}"
            : $"is not a column. The file has no header, so give a number from 1 to {count}.";
        throw Error($"{option} {Spelling.Quote(wanted)} {remedy}");
    }

    /// <summary>What to ask for to get this column: its name, or its number if it shares the name.</summary>
    public string NameOf(int column) =>
        Matching(name => name == Names[column]).Count == 1 ? Names[column] : $"{column + 1 - Unnumbered}";

    public List<int> Matching(Func<string, bool> test) => Columns(Names.Count).FindAll(i => test(Names[i]));

    public string Describe(params int[] columns) =>
        string.Join(',', Array.ConvertAll(columns, i => Spelling.Printable(Names[i])));
}

/// <summary>The signals of a format that is not delimited text.</summary>
internal sealed class SignalTable(string path, IReadOnlyList<string> names, Func<int, double[]> values) : Table
{
    private readonly double[]?[] _values = new double[names.Count][];

    public override IReadOnlyList<string> Names => names;

    public override List<int> NumericColumns { get; } = Columns(names.Count);

    public override double[] Values(int column) => _values[column] ??= values(column);

    public override InputException Error(string cause) => InputException.In(path, cause);
}
