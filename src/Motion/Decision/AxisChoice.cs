namespace CollarRig.Motion.Text;

/// <summary>Decides which three columns are acceleration, from their names and from gravity together.</summary>
internal sealed class AxisChoice(Table table, RecordingOptions options, RecordingNotes notes)
{
    private const double CloseFit = 0.08;

    /// <param name="time">The time column, if there is one.</param>
    public int[] Choose(int? time)
    {
        if (options.Xyz is { } names)
        {
            return Given(names);
        }

        var named = NamedTriples();
        var all = (named.Count > 0 ? named : UnnamedTriples.In(table, time, ShowsAnyGravity)).ConvertAll(Weigh);
        var candidates = all.FindAll(triple => triple.Name != NameEvidence.OtherSensor);
        if (candidates.Count == 0)
        {
            throw table.Error(all.Count > 0
                ? $"columns {Describe(all[0])} are named for a gyroscope or another sensor, not an accelerometer. "
                    + "If there is acceleration, choose it with --xyz."
                : "there are no three columns of acceleration. If there are, choose them with --xyz.");
        }

        var (left, reason) = Narrow(AtPosition(candidates));
        if (left is not [var chosen])
        {
            throw table.Error(
                $"columns {Describe(left[0])} and {Describe(left[1])} could both be acceleration. Choose with --xyz.");
        }

        if (chosen.Name == NameEvidence.Against)
        {
            WarnOfNames(chosen.Columns);
        }

        bool assumed = all.Count > 1 || (named.Count == 0 && table.Names.Count > 3 && chosen.Columns[0] > 0);
        return Chosen(chosen.Columns, all.Count > 1 ? reason
            : named.Count > 0 ? "no others are named as three axes"
            : "they are the first three that are no time, counter or id", assumed);
    }

    // A resting gyroscope's offset can pass for gravity, but it is far noisier than an accelerometer at rest. Beside a
    // moving accelerometer it is the calmer one, so it must not win by calm alone.
    private static bool IsAtRestBeside(Triple calm, Triple noisy) =>
        noisy.Gravity.Scatter > Math.Max(0.08, 5 * calm.Gravity.Scatter) && noisy.Gravity.Unit != calm.Gravity.Unit
        && (calm.Name > noisy.Name || (calm.Gravity.UnitMisfit < CloseFit
            && (calm.Gravity.Unit == AccelerationUnit.Ms2 || noisy.Gravity.UnitMisfit > CloseFit)));

    private static (List<Triple> Left, string Reason) Narrow(List<Triple> all)
    {
        all = all.FindAll(triple => triple.Name != NameEvidence.Against) is [_, ..] plausible ? plausible : all;
        var heavy = all.FindAll(triple => triple.IsOneG);
        var named = all.FindAll(triple => triple.Name == NameEvidence.Accelerometer);

        // Only where the named columns have had gravity filtered out may others be the raw acceleration.
        if (named.Count > 0 && (named.Exists(triple => triple.IsOneG || triple.IsUnscaled)
            || heavy.TrueForAll(triple => triple.Gravity.WholeNumbers)))
        {
            return (named.FindAll(triple => triple.IsOneG) is [_, ..] both ? both : named,
                "they are named for an accelerometer");
        }

        var likely = all.FindAll(triple => triple.Name == NameEvidence.Likely);
        if (!likely.Exists(triple => triple.IsOneG) && likely.FindAll(triple => triple.IsUnscaled) is [_] counts)
        {
            return (counts, "they are named like an accelerometer, and hold steady as a chip's counts do");
        }

        if (heavy.Count == 2 && heavy.OrderBy(triple => triple.Gravity.Scatter).ToList() is [var calm, var noisy]
            && IsAtRestBeside(calm, noisy))
        {
            return ([calm], "they show gravity far more steadily than the others");
        }

        if (heavy.Count == 2 && heavy.OrderByDescending(triple => triple.Name).ToList()
                is [{ Name: NameEvidence.Likely } a, { Name: NameEvidence.Doubtful } g]
            && a.Gravity.UnitMisfit < Math.Max(CloseFit, g.Gravity.UnitMisfit))
        {
            return ([a], "they show gravity, and the others are named like a gyroscope");
        }

        // Beside counts of an unstated scale, a compass near 1,000 is no better a candidate.
        var rivals = all.FindAll(triple => !triple.IsOneG && triple.Gravity.ChipCountsPerG >= 2048
            && heavy.TrueForAll(other => other.Gravity.WholeNumbers && other.Name <= triple.Name));
        return (heavy.Count + rivals.Count > 0 ? [.. heavy, .. rivals] : all, "no others show gravity");
    }

    private int[] Given(IReadOnlyList<string> names)
    {
        int[] columns = [.. names.Select(name => table.Find(name, "--xyz"))];
        if (columns.Length != 3 || columns.Distinct().Count() != 3)
        {
            throw table.Error("--xyz needs three different columns, such as --xyz 2,3,4.");
        }

        if (ColumnNames.Sensor(table.Names[columns[0]], table.Names) == NameEvidence.OtherSensor)
        {
            WarnOfNames(columns);
        }

        return Chosen(columns, "--xyz says so", assumed: false);
    }

    private void WarnOfNames(int[] columns) =>
        notes.Warn($"by their names, columns {table.Describe(columns)} are not from an accelerometer.");

    private int[] Chosen(int[] columns, string reason, bool assumed)
    {
        notes.Decide(new("axes", $"acceleration is in columns {table.Describe(columns)}", reason, "--xyz", assumed));
        return columns;
    }

    private List<Triple> AtPosition(List<Triple> candidates)
    {
        string position = (options.Position ?? SensorPosition.Neck).ToString().ToLowerInvariant();
        var there = candidates.FindAll(
            triple => table.Names[triple.Columns[0]].Contains(position, StringComparison.OrdinalIgnoreCase));
        if (there.Count == 0 && options.Position is not null)
        {
            throw table.Error(
                $"no acceleration column is named for the {position}. Leave out --position, or use --xyz.");
        }

        if (there.Count > 0 && there.Count < candidates.Count && options.Position is null)
        {
            notes.Decide(new("position", "the sensor is the one on the neck", "a collar is", "--position", true));
        }

        return there.Count > 0 ? there : candidates;
    }

    private List<int[]> NamedTriples()
    {
        var triples = ColumnNames.Triples(table.Names);

        // Such as acc1, acc2 and acc3.
        int[] unlettered = [.. table.NumericColumns.FindAll(column => !ColumnNames.IsTime(table.Names[column])
            && ColumnNames.Sensor(table.Names[column], table.Names) == NameEvidence.Accelerometer)];
        if (unlettered.Length == 3 && !unlettered.Any(c => IsAxisName(c) || triples.Exists(other => other.Contains(c))))
        {
            triples.Add(unlettered);
        }

        if (triples.Count == 0 && table.NumericColumns.FindAll(IsAxisName).ToArray() is [_, ..] some)
        {
            throw table.Error($"there are no x, y and z columns to go with {table.Describe(some)}. "
                + "Choose the three acceleration columns with --xyz.");
        }

        return triples;
    }

    private bool IsAxisName(int column) => ColumnNames.IsAxis(table.Names[column]);

    private string Describe(Triple triple) => table.Describe(triple.Columns);

    // How far from 1 g, or null.
    private double? ShowsAnyGravity(int[] columns) => Weigh(columns) switch
    {
        { IsOneG: true, Gravity: var gravity } => options.PerG is { } perG ? gravity.Misfit(perG) : gravity.UnitMisfit,
        { Gravity: { ChipCountsPerG: { } counts } gravity } when options.PerG is null => gravity.Misfit(counts),
        _ => null,
    };

    private Triple Weigh(int[] columns)
    {
        var gravity = Gravity.In(table, columns, options.Offset);
        bool oneG = options.PerG is { } perG ? gravity.Fits(perG) : gravity.Unit is not null;
        return new Triple(columns, ColumnNames.Sensor(table.Names[columns[0]], table.Names), gravity, oneG);
    }

    private sealed record Triple(int[] Columns, NameEvidence Name, Gravity Gravity, bool IsOneG)
    {
        /// <summary>Whether it could be gravity at a scale that is not known.</summary>
        public bool IsUnscaled => Gravity.Steady && (Name == NameEvidence.Accelerometer
            ? Gravity.Size > 15 || Gravity.OnOffset
            : Gravity.ChipCountsPerG is not null || (Gravity is { OnOffset: true, WholeNumbers: true, Size: > 400 }));
    }
}
