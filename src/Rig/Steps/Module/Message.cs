using System.Text.Json.Nodes;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;

namespace CollarRig.Rig.Steps;

internal sealed class Message() : Step(
    "message",
    "Sends or awaits any message of the device's profile. Each field of the one awaited is a measurement to limit.")
{
    // The names stay as the plan's nodes, as only the bench has the profile, and an error must give the plan's line.
    private static readonly Parameter<YamlNode?> Send = MessageName("send", "The message to send.");

    private static readonly Parameter<YamlNode?> Values = Parameter.Custom<YamlNode?>(
        "fields",
        null,
        "A number for each of its fields that the profile does not fix.",
        node => node.Entries.All(entry => double.IsFinite(entry.Value.Number())) ? node : null,
        () => new JsonObject { ["type"] = "object", ["additionalProperties"] = SchemaOf.Number() });

    private static readonly Parameter<YamlNode?> Reply = MessageName("reply", "The message to wait for.");
    private static readonly Parameter<TimeSpan> Within = Parameter.Duration("within", "30s", "How long to wait.");

    private static readonly Parameter<int> Times = Parameter.Integer(
        "times", 1, 1, 100_000, "How often. Every value must then be within its limit.");

    internal override bool HasOpenMeasurements => true;

    internal override string? Problem(PlanStep step) =>
        (step.Get(Send) ?? step.Get(Reply)) is null ? "message needs 'send', 'reply' or both, under 'with'."
        : step.Get(Reply) is null && step.Limits.Count > 0 ? "limits are on the fields of a 'reply'. Name one."
        : step.Get(Send) is null && step.Get(Values) is not null ? "'fields' are those of a message to 'send'."
        : null;

    internal override void Check(PlanStep step, Bench bench)
    {
        if (bench.Find<IMessageSet>() is not { } messages)
        {
            return;
        }

        string? send = Known(step.Get(Send), messages.Fields.Keys, "message");
        string? reply = Known(step.Get(Reply), messages.Fields.Keys, "message");
        foreach (var (name, _) in step.Get(Values)?.Entries ?? [])
        {
            Known(name, messages.Fields[send!], $"field of '{send}' called");
        }

        if (send is not null && messages.CannotSend(send, Numbers(step.Get(Values))) is { } cause)
        {
            throw step.Get(Send)!.Error($"'{send}' cannot be sent: {cause}");
        }

        if (step.Limits.Keys.FirstOrDefault(limited => !messages.Fields[reply!].Contains(limited.Name)) is { } unknown)
        {
            throw step.Get(Reply)!.Error($"'{reply}' has no field {Spelling.Quote(unknown.Name)} to limit. "
                + Spelling.Suggest(unknown.Name, messages.Fields[reply!]));
        }
    }

    public override void Run(StepContext step)
    {
        var collar = Collar.Of(step);
        var messages = collar.Need<IMessages>("name its messages");
        var (send, reply, values) = (step.Get(Send)?.Text(), step.Get(Reply)?.Text(), Numbers(step.Get(Values)));
        long withinNs = Ns.From(step.Get(Within));
        for (int time = 0; time < step.Get(Times); time++)
        {
            step.Allow((long)(withinNs * collar.Speed));
            foreach (var value in messages.Exchange(send, values, reply, withinNs))
            {
                Measure(step, value, reply!);
            }
        }
    }

    private static Parameter<YamlNode?> MessageName(string name, string description) =>
        Parameter.Custom<YamlNode?>(name, null, description, node => node.Text() != "" ? node : null);

    private static Dictionary<string, double> Numbers(YamlNode? fields) =>
        (fields?.Entries ?? []).ToDictionary(entry => entry.Key.Text(), entry => entry.Value.Number());

    private static string? Known(YamlNode? name, IEnumerable<string> names, string what) =>
        name is null || names.Contains(name.Text()) ? name?.Text() : throw name.Error(
            $"the profile has no {what} {Spelling.Quote(name.Text())}. {Spelling.Suggest(name.Text(), names)}");

    private static void Measure(StepContext step, NamedValue value, string message)
    {
        var measurement = step.Open(
            new Measurement(value.Name, value.Unit, null, $"A field of '{message}'.") { IsText = value.IsText });
        if (measurement.IsText)
        {
            step.Measure(measurement, value.Text);
        }
        else
        {
            step.Measure(measurement, value.Number ?? double.NaN);
        }
    }
}
