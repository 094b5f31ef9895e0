using System.Collections.Concurrent;
using System.Diagnostics;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Motion;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Sweeps;

/// <summary>Runs a plan on an image, and then on mutants of it, to find what its pass is worth.</summary>
/// <param name="settings">For every run. Its cancellation ends the whole, with the mutants that were finished.</param>
/// <param name="open">
/// Opens a bench with a mutant, on any thread. Given null, it opens one with the unchanged images, which offers
/// <see cref="IFirmwareCoverage"/>.
/// </param>
internal sealed class MutationRun(Plan plan, RunSettings settings, Func<Mutation?, Bench> open)
{
    // A mutant that never sleeps can pass, and takes as long as the bench's clock says.
    private const int SlowestRatio = 20;
    private static readonly TimeSpan Grace = TimeSpan.FromMinutes(1);

    public int Count { get; init; } = 100;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The mutants to draw from.</summary>
    public Func<Mutation, bool> Filter { get; init; } = _ => true;

    /// <summary>Told, on any thread, of the share of the mutants done.</summary>
    public Action<double>? Progress { get; init; }

    /// <summary>There is no score if the unchanged images fail, as every mutant would then look caught.</summary>
    /// <exception cref="InputException">There is nothing to change.</exception>
    public (RunRecord Unchanged, MutationScore? Score) Run()
    {
        var watch = Stopwatch.StartNew();
        using var bench = open(null);
        HashSet<(ModuleRole, uint)> reachedInLanes = [];
        var unchanged = RunPlan(bench, settings.Cancellation, lane => reachedInLanes.UnionWith(
            Mutations(lane).Where(change => change.Reached).Select(change => (change.Module, change.Address))));
        if (unchanged.Outcome != Outcome.Pass)
        {
            return (unchanged, null);
        }

        var limit = (SlowestRatio * watch.Elapsed) + Grace;
        Mutation[] possible =
        [
            .. Mutations(bench).Where(Filter).Select(change =>
                reachedInLanes.Contains((change.Module, change.Address)) ? change with { Reached = true } : change),
        ];
        var drawn = possible is []
            ? throw new InputException("There is no instruction to change. Check --module and --within.")
            : Draw(possible, bench.Description.Seed);
        var mutants = TryAll(drawn, limit);
        return (unchanged, new MutationScore
        {
            Plan = unchanged.Plan,
            Bench = bench.Description,
            Complete = mutants.Count == drawn.Length,
            Possible = possible.Length,
            Mutants =
            [
                .. mutants.OrderBy(mutant => mutant.Mutation.Module)
                    .ThenBy(mutant => mutant.Mutation.File, StringComparer.Ordinal)
                    .ThenBy(mutant => (mutant.Mutation.Line, mutant.Mutation.Address, mutant.Mutation.Instruction)),
            ],
        });
    }

    private static IEnumerable<Mutation> Mutations(Bench counted) =>
        Enum.GetValues<ModuleRole>().SelectMany(counted.Find<IFirmwareCoverage>()!.Mutations);

    // The start of a shuffle, so that a larger count on the same seed adds to the mutants of a smaller one.
    private Mutation[] Draw(Mutation[] possible, ulong seed)
    {
        var random = SeededRandom.For(seed, "mutants");
        int count = Math.Min(Count, possible.Length);
        for (int i = 0; i < count; i++)
        {
            int other = i + random.Below(possible.Length - i);
            (possible[i], possible[other]) = (possible[other], possible[i]);
        }

        return possible[..count];
    }

    private ConcurrentBag<Mutant> TryAll(Mutation[] drawn, TimeSpan limit)
    {
        var left = new ConcurrentQueue<Mutation>(drawn);
        var done = new ConcurrentBag<Mutant>();
        void Work()
        {
            while (!settings.Cancellation.IsCancellationRequested && left.TryDequeue(out var mutation))
            {
                var mutant = mutation.Reached ? Try(mutation, limit) : new Mutant(mutation, Fate.NeverRan);
                if (!settings.Cancellation.IsCancellationRequested)
                {
                    done.Add(mutant);
                    Progress?.Invoke(done.Count / (double)drawn.Length);
                }
            }
        }

        var workers = Enumerable.Range(0, Math.Min(Threads, drawn.Length)).Select(_ => Task.Factory.StartNew(
            Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll(workers).GetAwaiter().GetResult();
        return done;
    }

    private Mutant Try(Mutation mutation, TimeSpan limit)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        deadline.CancelAfter(limit);
        using var bench = open(mutation);
        var run = RunPlan(bench, deadline.Token);
        var step = run.Steps.FirstOrDefault(step => step.Outcome is Outcome.Fail or Outcome.Error);
        return step is not null ? new Mutant(mutation, Fate.Caught, step.Name, step.Reason)
            : run.Outcome == Outcome.Aborted ? new Mutant(mutation, Fate.Unfinished)
            : run.Outcome == Outcome.Pass ? new Mutant(mutation, Fate.Survived)
            : new Mutant(mutation, Fate.Caught, Reason: run.Reason);
    }

    private RunRecord RunPlan(Bench bench, CancellationToken cancellation, Action<Bench>? laneEnded = null) =>
        PlanRunner.Run(
            plan,
            bench,
            settings with { StopOnFail = true, Watched = false, Cancellation = cancellation, LaneEnded = laneEnded });
}
