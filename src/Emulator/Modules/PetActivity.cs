using CollarRig.Algorithm;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Protocol.Wire;

namespace CollarRig.Emulator.Modules;

/// <summary>One epoch of the pet's arithmetic: the algorithm, its recent windows and its totals.</summary>
internal sealed class PetActivity
{
    private readonly DefectSet _defects;
    private readonly ActivityTracker _tracker;
    private readonly WindowResult[] _recent = new WindowResult[WindowRecord.Kept];
    private readonly AlgorithmParameters _parameters;
    private readonly uint _limit;
    private TotalsCounter _totals;

    public PetActivity(AlgorithmParameters parameters, uint sampleLimit, DefectSet defects)
    {
        _defects = defects;
        _parameters = parameters;
        _limit = sampleLimit;
        _tracker = new ActivityTracker(AsUsed(parameters));
    }

    public uint Samples { get; private set; }

    /// <summary>Returns how many of the samples fitted under the limit.</summary>
    public int Consume(ReadOnlySpan<Sample> samples)
    {
        samples = _limit == 0 ? samples : samples[..(int)Math.Min((uint)samples.Length, _limit - Samples)];
        for (var rest = samples; !rest.IsEmpty;)
        {
            rest = rest[_tracker.Push(rest, out var window)..];
            if (window.Level != ActivityLevel.None)
            {
                window = _defects.IsEmpty ? window : Spoil(window);
                _recent[_totals.Windows % WindowRecord.Kept] = window;
                _totals.Add(window);
            }
        }

        Samples += (uint)samples.Length;
        return samples.Length;
    }

    public void SetDog(DogSettings dog) => _tracker.SetDog(AsUsed(dog.ApplyTo(_parameters)));

    public PetReport Report(ushort epoch, PetMode mode)
    {
        var report = _totals.ToReport(epoch, mode);
        return _defects.Has(Defect.SixteenBitSteps) ? report with { Steps = (ushort)report.Steps } : report;
    }

    public void WriteWindows(uint wanted, ref ByteWriter reply)
    {
        uint end = _totals.Windows;
        uint first = Math.Clamp(wanted, end - Math.Min(end, WindowRecord.Kept), end);
        reply.U32(first);
        for (uint i = first; i < Math.Min(end, first + WindowRecord.MaxPerReply); i++)
        {
            WindowRecord.Write(_recent[i % WindowRecord.Kept], ref reply);
        }
    }

    private AlgorithmParameters AsUsed(AlgorithmParameters parameters) =>
        _defects.Has(Defect.IgnoresWeight) ? parameters with { WeightGrams = 7000 } : parameters;

    private WindowResult Spoil(WindowResult window) => window with
    {
        Steps = window.Steps + (_defects.Has(Defect.MiscountsSteps) && window.Steps > 0 ? 1 : 0),
        Level =
            _defects.Has(Defect.WrongLevels) && window.Level == ActivityLevel.Trot ? ActivityLevel.Walk : window.Level,
        MicroKcal = window.MicroKcal + (_defects.Has(Defect.WrongCalories) ? window.MicroKcal / 50 : 0),
    };
}
