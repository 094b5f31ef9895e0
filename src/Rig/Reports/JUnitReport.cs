using System.Globalization;
using System.Xml.Linq;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports;

/// <summary>
/// A record as JUnit XML, with wall times. A run that does not pass always shows a failure or an error.
/// </summary>
internal static class JUnitReport
{
    private static readonly Remembered<StepRecord, string?> Outputs = new(Output);

    public static string Write(RunRecord record)
    {
        var cases = record.Steps.Select(step => Case(record, step)).ToList();
        int Count(string element) => cases.Count(test => test.Element(element) is not null);
        if (record.Outcome != Outcome.Pass && Count("failure") + Count("error") == 0)
        {
            var verdict = new StepRecord
            {
                Name = "verdict",
                Kind = "verdict",
                Outcome = record.Outcome == Outcome.Skipped ? Outcome.Fail : record.Outcome,
                Cause = record.Cause,
                Reason = record.Reason,
            };
            cases.Add(Case(record, verdict));
        }

        XAttribute[] Totals() =>
        [
            Text("name", Summary.Title(record)),
            new("tests", cases.Count),
            new("failures", Count("failure")),
            new("errors", Count("error")),
            Seconds(record.WallS ?? record.Steps.Sum(step => step.WallS)),
        ];
        var suite = new XElement(
            "testsuite",
            Totals(),
            new XAttribute("skipped", Count("skipped")),
            new XAttribute("timestamp", record.StartedAt.UtcDateTime.ToString("s", CultureInfo.InvariantCulture)),
            new XElement("properties", Properties(record)),
            cases);
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{new XElement("testsuites", Totals(), suite)}\n";
    }

    private static IEnumerable<XElement> Properties(RunRecord record) => new (string Name, string? Value)[]
        {
            ("verdict", record.Verdict.Word()),
            ("unchecked_requirements", record.UncheckedRequirements is [_, ..] ids ? string.Join(", ", ids) : null),
            ("narrowed", record.Narrowed ? "true" : null),
            ("left_out", record.Plan.LeftOut is { } steps ? string.Join(", ", steps.Select(step => step.Name)) : null),
            ("set", record.Plan.Set is { } settings ? string.Join("; ", settings) : null),
            ("bench_time_s", record.DurationS.ToString("0.###", CultureInfo.InvariantCulture)),
            ("bench", record.Bench?.Name),
            ("bench_nature", record.Bench?.Nature()),
            ("profile_hash", record.Bench?.ProfileHash),
            ("seed", record.Bench?.Seed.ToString(CultureInfo.InvariantCulture)),
            ("operator", record.Operator),
            ("serial", record.Unit.Serial),
            ("firmware_version", record.Unit.FirmwareVersion),
            ("pet_chip", record.Bench?.PetChip),
            ("guardian_chip", record.Bench?.GuardianChip),
            ("pet_firmware_hash", record.Bench?.PetFirmwareHash),
            ("guardian_firmware_hash", record.Bench?.GuardianFirmwareHash),
            ("plan_sha256", record.Plan.Sha256),
            ("plugin_sha256", PluginRecord.List(record.Plan.Plugins)),
        }
        .Where(property => property.Value is not null)
        .Select(property => new XElement("property", Text("name", property.Name), Text("value", property.Value!)));

    private static XElement Case(RunRecord record, StepRecord step)
    {
        string reason = step.Reason ?? "";
        var type = Text("type", (step.Cause?.ToString() ?? step.Outcome.ToString()).ToLowerInvariant());
        var result = step.Outcome switch
        {
            Outcome.Pass => null,
            Outcome.Skipped when !step.Required => new XElement("skipped", Text("message", reason)),
            Outcome.Skipped => new XElement("failure", Text("message", $"Required, but skipped. {reason}"), type),
            Outcome.Fail => new XElement("failure", Text("message", reason), type, Shown.Printable(reason)),
            _ => new XElement("error", Text("message", reason), type, Shown.Printable(reason)),
        };
        return new XElement(
            "testcase",
            Text("name", step.Name),
            Text("classname", step.Teardown ? $"{record.Plan.Name}.teardown" : record.Plan.Name),
            Seconds(step.WallS),
            result,
            Outputs.Of(step) is { } output ? new XElement("system-out", output) : null);
    }

    private static string? Output(StepRecord step)
    {
        string[] lines =
        [
            .. step.Requirements is [] ? [] : new[] { $"Requirements: {string.Join(", ", step.Requirements)}" },
            .. step.Measurements.Select(
                m => $"{m.Name}: {m.Problem ?? m.ShowValue()}{(m.Limit is null ? "" : $" (limit: {m.ShowLimit()})")}"),
            .. Summary.Backtraces(step),
            .. step.Notes,
        ];
        return lines is [] ? null : string.Join('\n', lines.Select(Shown.Printable));
    }

    private static XAttribute Text(string name, string value) => new(name, Shown.Printable(value));

    private static XAttribute Seconds(double seconds) =>
        new("time", seconds.ToString("0.###", CultureInfo.InvariantCulture));
}
