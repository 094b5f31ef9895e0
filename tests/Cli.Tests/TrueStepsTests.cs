using System.Globalization;
using CollarRig.Analysis.Accuracy;
using CollarRig.Motion;
using CollarRig.Protocol;

namespace CollarRig.Cli.Tests;

internal sealed class TrueStepsTests
{
    [TestCase(5.9, 7)]
    [TestCase(6.0, 11)]
    [TestCase(1.9, 0)]
    public void The_steps_of_the_last_unscored_window_are_left_out(double seconds, int steps)
    {
        using var folder = new TempFolder();
        string file = folder.Write("d.csv", Rows(Times(0, seconds)));

        Assert.That(Scored(file), Is.EqualTo(steps));
    }

    [Test]
    public void A_gap_that_is_cut_out_does_not_end_the_scored_steps()
    {
        using var folder = new TempFolder();
        string file = folder.Write("d.csv", Rows([.. Times(0, 3), .. Times(600, 4)]));

        Assert.That(Scored(file), Is.EqualTo(11), "those of the first six seconds that are played");
    }

    [Test]
    public void Replay_shows_the_truth_that_score_uses([Values] bool inject)
    {
        using var folder = new TempFolder();
        Tool.Run("simulate", "--script", "trot:11.5", "--out", folder["d.csv"]).Succeeded();
        string[] replay = ["replay", folder["d.csv"], .. inject ? ["--inject"] : Array.Empty<string>()];

        var json = Tool.Run([.. replay, "--json"]).Succeeded().Json;

        int truth = Scored(folder["d.csv"]);
        Assert.That(json.GetProperty("true_steps").GetInt32(), Is.EqualTo(truth).And.InRange(50, 54));
        Assert.That(
            json.GetProperty("step_error_percent").GetDouble(),
            Is.EqualTo(100 * ((json.GetProperty("steps").GetDouble() / truth) - 1)).Within(1e-9));
        Assert.That(Tool.Run(replay).Out, Does.Match($@"\nTruth +{truth} steps, so the count is off by"));
    }

    [Test]
    public void A_count_that_was_read_ahead_knows_its_last_rises_and_says_when_it_has_forgotten()
    {
        using var folder = new TempFolder();
        string file = folder.Write("d.csv", Rows(Times(0, 2100)));
        TrueSteps Read(long untilNs)
        {
            using var recording = Recording.Open(file, new RecordingOptions { Channels = ["true_steps"] });
            return new TrueSteps(recording, "true_steps", untilNs, CancellationToken.None);
        }

        var ahead = Read(long.MaxValue);

        Assert.That(ahead.Before(2098 * Ns.Second), Is.EqualTo(4195));
        Assert.That(ahead.Before(3000 * Ns.Second), Is.EqualTo(4199));
        Assert.That(ahead.Before(10 * Ns.Second), Is.Null);
        Assert.That(Read(10 * Ns.Second).Before(10 * Ns.Second), Is.EqualTo(19));
    }

    [Test]
    public void Replay_warns_of_a_count_that_falls_and_refuses_it_only_if_it_was_asked_for()
    {
        using var folder = new TempFolder();
        string file = folder.Write("d.csv", Rows(Times(0, 6)) + "6,0,0,1,0\n");

        var unasked = Tool.Run("replay", file, "--json").Succeeded();
        var asked = Tool.Run("replay", file, "--steps-column", "true_steps");

        Assert.That(unasked.Json.TryGetProperty("true_steps", out _), Is.False);
        Assert.That(unasked.Error, Does.Contain("true steps are not shown"));
        Assert.That(asked.ExitCode, Is.EqualTo(2));
        Assert.That(asked.Error, Does.Contain("not a running count"));
    }

    [Test]
    public void A_bad_row_deep_in_a_counted_recording_is_reported_once()
    {
        using var folder = new TempFolder();
        string file = folder.Write("d.csv", Rows(Times(0, 900)) + "900,1.2.3,0,1,1800\n" + Rows(Times(901, 1))[27..]);

        var result = Tool.Run("replay", file);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error.Split('\n'), Has.One.Contains("line 45002"));
    }

    [Test]
    public void The_summed_error_weighs_each_recording_by_its_steps()
    {
        using var folder = new TempFolder();
        Tool.Run("simulate", "--script", "trot:60", "--out", folder["long.csv"]).Succeeded();
        string still = folder.Write("still.csv", Rows(Times(0, 6)));

        var score = Tool.Run("score", folder["long.csv"], still, "--algorithm", "cadence", "--json");

        Assert.That(score.Json.GetProperty("mean_step_error_percent").GetDouble(), Is.InRange(50, 51));
        Assert.That(score.Json.GetProperty("summed_step_error_percent").GetDouble(), Is.InRange(3, 5));
    }

    [TestCase("thesis", -15)]
    [TestCase("cadence", -64)]
    [TestCase("footfall", 3)]
    public void A_roaming_dog_is_miscounted_as_real_ones_are(string algorithm, double realErrorPercent)
    {
        using var folder = new TempFolder();
        Tool.Run("simulate", "--script", "roam:40min", "--dog", "labrador", "--rate", "60", "--out", folder["d.csv"])
            .Succeeded();

        var file = Tool.Run("score", folder["d.csv"], "--algorithm", algorithm, "--json").Json.GetProperty("files")[0];

        Assert.That(file.GetProperty("step_error_percent").GetDouble(), Is.EqualTo(realErrorPercent).Within(10));
    }

    private static int Scored(string file) =>
        Tool.Run("score", file, "--json").Succeeded().Json.GetProperty("files")[0].GetProperty("true_steps").GetInt32();

    private static IEnumerable<double> Times(double fromS, double seconds) =>
        Enumerable.Range(0, (int)Math.Round(50 * seconds)).Select(n => fromS + (n / 50.0));

    /// <summary>A still collar, and a count that rises every half second.</summary>
    private static string Rows(IEnumerable<double> times) => "t_s,x_g,y_g,z_g,true_steps\n" + string.Concat(
        times.Select((t, n) => string.Create(CultureInfo.InvariantCulture, $"{t:0.00},0,0,1,{n / 25}\n")));
}
