using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Motion.Dogs;
using CollarRig.Protocol;
using CollarRig.Rig.Records;
using Serilog;

namespace CollarRig.Rig.Plans;

/// <summary>What the steps on one bench share.</summary>
internal sealed class RunState
{
    public RunState(Plan plan, Bench bench, RunSettings settings)
    {
        Plan = plan;
        Bench = bench;
        Settings = settings;
        Dog = OwnDog = settings.Dog ?? plan.Dog;
        Algorithm = OwnAlgorithm = settings.Algorithm ?? Dog.Parameters(plan.Algorithm);
        Unit = settings.Unit;
        Log = settings.Output?.AlsoLogging(settings.Log) ?? settings.Log;
        Clock = new BoundedClock(bench.Clock);
        Pet = Clock.Bound(bench.Pet);
        Guardian = Clock.Bound(bench.Guardian);
    }

    public Plan Plan { get; }

    public Bench Bench { get; }

    public RunSettings Settings { get; }

    /// <summary>The dog of the steps that have none of their own.</summary>
    public DogProfile OwnDog { get; }

    public AlgorithmParameters OwnAlgorithm { get; }

    /// <summary>The running step's.</summary>
    public DogProfile Dog { get; private set; }

    /// <summary>The running step's.</summary>
    public AlgorithmParameters Algorithm { get; private set; }

    public ILogger Log { get; }

    public BoundedClock Clock { get; }

    public IByteLink? Pet { get; }

    public IByteLink? Guardian { get; }

    public UnitRecord Unit { get; set; }

    /// <summary>The shared objects that steps have made, oldest first.</summary>
    public List<object> Made { get; } = [];

    public static DogRecord Describe(DogProfile dog) => new(dog.Name, dog.WeightKg, dog.AgeYears);

    public void Enter(PlanStep step)
    {
        Dog = step.Dog ?? OwnDog;
        Algorithm = step is { Dog: null, Algorithm: null }
            ? OwnAlgorithm
            : Dog.Parameters(step.Algorithm ?? OwnAlgorithm.Kind);
    }
}
