using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Rig.Reports;

namespace CollarRig.Rig.Plans;

// The public way to run a plan joins the runner to the reports, so it stands outside both their rooms.
public sealed partial class Plan
{
    /// <summary>Runs the steps and the teardown. A failure of the collar or the bench is in the result.</summary>
    /// <param name="bench">It stays open. If it is emulated, each lane of the plan gets a new one like it.</param>
    /// <param name="outputFolder">Where to write the record, reports and log. Null writes nothing.</param>
    /// <param name="cancellation">Aborts the run. Teardown still runs.</param>
    /// <exception cref="InputException">The output folder cannot be written.</exception>
    public RunResult Run(Bench bench, string? outputFolder = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(bench);
        using var output = outputFolder is null ? null : RunFolder.Open(outputFolder);
        var settings = new RunSettings
        {
            Output = output,
            Cancellation = cancellation,
            Jobs = Environment.ProcessorCount,
        };
        return new RunResult(PlanRunner.Run(this, bench, settings));
    }
}
