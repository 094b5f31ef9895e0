using CollarRig.Files;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Tests.Profiles;

internal sealed class MessageStepTests
{
    private const string Profile = """
        framing: line
        messages:
          ask: "BAT? {channel}"
          battery: { text: "BAT {millivolts} {state}", fields: { millivolts: { unit: mV }, state: text } }
          beat: { text: "T {celsius}", fields: { celsius: { scale: 0.1 } } }
        """;

    private const string Ask = "with: { send: ask, fields: { channel: 2 }, reply: battery }";

    [TestCase("millivolts: { min: 3000 }, state: { equals: good }", null)]
    [TestCase("millivolts: { min: 3200 }", "millivolts is 3100 mV, but must be at least 3200 mV.")]
    [TestCase("state: { equals: low }", "state is good, but must be low.")]
    [TestCase("state: { max: 1 }", "state is not a number.")]
    public void The_fields_of_a_reply_are_held_to_the_plans_limits(string limits, string? reason)
    {
        var step = Run($"{Ask}, limits: {{ {limits} }}").Steps[0];

        Assert.That((step.Outcome, step.Reason), Is.EqualTo((reason is null ? Outcome.Pass : Outcome.Fail, reason)));
        Assert.That(step.Measurements.Select(m => m.Name), Is.EquivalentTo(new[] { "millivolts", "state" }));
    }

    [TestCase(2, Outcome.Pass)]
    [TestCase(4, Outcome.Fail)]
    public void Each_of_several_pushed_messages_must_be_within_the_limit(int times, Outcome outcome) => Assert.That(
        Run($"with: {{ reply: beat, times: {times} }}, limits: {{ celsius: {{ max: 30.25 }} }}").Outcome,
        Is.EqualTo(outcome));

    [Test]
    public void A_message_without_a_limit_carries_no_pass() =>
        Assert.That(Run(Ask).Outcome, Is.EqualTo(Outcome.Skipped));

    [Test]
    public void Silence_fails() => Assert.That(
        Run("with: { send: ask, fields: { channel: 3 }, reply: battery, within: 2s }").Reason,
        Does.Contain("sent no 'battery' within 2 s"));

    [TestCase("with: { reply: batery }", "no message 'batery'. Did you mean 'battery'?")]
    [TestCase("with: { send: ask }", "'channel' needs a number under 'fields'")]
    [TestCase("with: { send: ask, fields: { chanel: 1 } }", "Did you mean 'channel'?")]
    [TestCase("with: { send: battery, fields: { millivolts: 1 } }", "'state' is not a number")]
    [TestCase(Ask + ", limits: { milivolts: { min: 1 } }", "no field 'milivolts' to limit. Did you mean")]
    public void A_name_that_the_profile_lacks_is_bad_input_at_the_plans_line(string keys, string cause)
    {
        var record = Run(keys);

        Assert.That((record.Outcome, record.Cause), Is.EqualTo((Outcome.Error, (Cause?)Cause.Input)));
        Assert.That(record.Reason, Does.Contain("line 2").And.Contain(cause));
    }

    [Test]
    public void A_wrong_name_is_found_before_any_step_runs()
    {
        using var bench = new TextCollar(Sketch.Profile(Profile));
        var plan = Plan.Parse(
            "version: 1\nsteps: [wait, { step: message, with: { reply: batery } }, wait]\nteardown: [wait]");

        var steps = PlanRunner.Run(plan, bench).Steps;

        Assert.That(string.Join(' ', steps.Select(step => step.Outcome)), Is.EqualTo("Aborted Error Aborted Pass"));
        Assert.That(steps[0].Reason, Is.EqualTo("Not run: 'message' has a mistake."));
    }

    [TestCase("name: nothing", "needs 'send', 'reply' or both")]
    [TestCase("with: { send: ask }, limits: { a: { min: 1 } }", "limits are on the fields of a 'reply'")]
    public void A_step_that_cannot_work_is_refused_as_the_plan_is_read(string keys, string cause) =>
        Assert.That(Assert.Throws<InputException>(() => Run(keys))!.Message, Does.Contain(cause));

    private static RunRecord Run(string keys)
    {
        using var bench = new TextCollar(Sketch.Profile(Profile))
        {
            Answer = line => line == "BAT? 2" ? "BAT 3100 good\n" : "",
            Tick = n => n % 10 == 0 ? $"T {300 + (n / 10)}\n" : "",
        };
        return PlanRunner.Run(Plan.Parse($"version: 1\nsteps: [{{ step: message, {keys} }}]"), bench);
    }
}
