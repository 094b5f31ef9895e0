using System.Runtime.CompilerServices;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>One turn of a loop that leaves every register and all of RAM as it found them.</summary>
/// <param name="Cycles">The turn's length.</param>
/// <param name="Instructions">The instructions in it.</param>
/// <param name="MaxSkipNs">How long it may be skipped, though no peripheral has news.</param>
/// <param name="IsDeaf">It touches no peripheral and leaves PRIMASK alone, so only an interrupt could end it.</param>
internal readonly record struct IdleLoop(long Cycles, long Instructions, long MaxSkipNs, bool IsDeaf);

/// <summary>
/// Finds busy waits, so that they can be skipped like sleep. From time to time it notes the machine's state at one
/// block, and watches for that state to come round again with nothing having happened in between.
/// </summary>
internal sealed class IdleLoopFinder(Engine engine)
{
    private const long MaxTurnCycles = 2048;
    private const long MinGapCycles = 128;
    private const long MaxGapCycles = 1 << 17;
    private const long FirstGapCycles = 4096;
    private const int MaxVisits = 8;

    // R0 to R12, SP, LR, xPSR and PRIMASK.
    private static readonly CpuRegister[] Compared =
    [
        .. Enumerable.Range(0, 15).Select(i => CpuRegister.R0 + i), CpuRegister.Xpsr, CpuRegister.Primask,
    ];

    private readonly uint[] _registers = new uint[Compared.Length];
    private readonly uint[] _noted = new uint[Compared.Length];
    private readonly HashSet<uint> _countingPolls = [];
    private (uint Address, uint Value) _lastRead;
    private uint? _poll;
    private uint _block;
    private int _visits;
    private ulong _ramChange;
    private long _gapCycles;
    private long _startCycles;
    private long _startInstructions;
    private long _maxSkipNs;
    private bool _isDeaf;

    public bool IsWatching { get; private set; }

    /// <summary>The last loop that was found.</summary>
    public IdleLoop Found { get; private set; }

    /// <summary>The count of cycles from which <see cref="Visit"/> wants to see every block.</summary>
    public long DueCycles { get; private set; }

    /// <summary>The processor has slept, so it is unlikely to be in a busy wait.</summary>
    public void Rested(long cycles) => Postpone(cycles, FirstGapCycles);

    /// <summary>The processor has been in a busy wait, and may well go back to it.</summary>
    public void Skipped(long cycles) => Postpone(cycles, MinGapCycles);

    /// <summary>Something has changed outside the registers and RAM.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Disturb(long cycles)
    {
        _lastRead = default;
        if (IsWatching)
        {
            GiveUp(cycles);
        }
    }

    /// <summary>Reading one value twice running is the mark of a poll, which is worth a look at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnRead(uint address, uint value, uint block)
    {
        _isDeaf = false;
        if (_lastRead == (address, value) && !IsWatching && !_countingPolls.Contains(block))
        {
            (_poll, DueCycles) = (block, 0);
        }

        _lastRead = (address, value);
    }

    public void OnWrite() => _isDeaf = false;

    /// <summary>Sums the changes to RAM in such a way that undoing one cancels it.</summary>
    public void OnStore(uint offset, uint before, uint after) => _ramChange += Mix(offset, after) - Mix(offset, before);

    public void OnBlock(BlockTraits traits) => _isDeaf &= !traits.HasFlag(BlockTraits.Masks);

    /// <summary>The loop depends on time, so it must be run again within this long.</summary>
    public void LimitSkip(long durationNs) => _maxSkipNs = Math.Min(_maxSkipNs, durationNs);

    /// <summary>Returns whether it has just <see cref="Found"/> a loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Visit(uint block, long cycles, long instructions)
    {
        if (!IsWatching)
        {
            (IsWatching, _block, _visits) = (true, block, 0);
            Note(ReadRegisters(), cycles, instructions);
        }
        else if (cycles - _startCycles > MaxTurnCycles)
        {
            Miss(cycles);
        }
        else if (block == _block && cycles > _startCycles)
        {
            return Compare(cycles, instructions);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(uint offset, uint value)
    {
        ulong bits = (((ulong)offset << 32) | value) * 0x9E37_79B9_7F4A_7C15;
        return (bits ^ (bits >> 32)) * 0xBF58_476D_1CE4_E5B9;
    }

    private ReadOnlySpan<uint> ReadRegisters()
    {
        engine.Read(Compared, _registers);
        return _registers;
    }

    private bool Compare(long cycles, long instructions)
    {
        var registers = ReadRegisters();
        if (_ramChange == 0 && registers.SequenceEqual(_noted))
        {
            (IsWatching, _poll) = (false, null);
            Found = new IdleLoop(cycles - _startCycles, instructions - _startInstructions, _maxSkipNs, _isDeaf);
            return true;
        }

        if (++_visits == MaxVisits)
        {
            Miss(cycles);
        }
        else if (int.IsPow2(_visits))
        {
            // As in Brent's algorithm: the first turns may differ, and one turn may pass the block several times.
            Note(registers, cycles, instructions);
        }

        return false;
    }

    private void Note(ReadOnlySpan<uint> registers, long cycles, long instructions)
    {
        registers.CopyTo(_noted);
        (_startCycles, _startInstructions) = (cycles, instructions);
        (_ramChange, _maxSkipNs, _isDeaf) = (0, 3600 * Ns.Second, true);
    }

    private void Miss(long cycles)
    {
        if (_poll is { } poll)
        {
            _countingPolls.Add(poll);
        }

        GiveUp(cycles);
    }

    private void GiveUp(long cycles) => Postpone(cycles, Math.Min(2 * _gapCycles, MaxGapCycles));

    private void Postpone(long cycles, long gapCycles) =>
        (IsWatching, _poll, _gapCycles, DueCycles) = (false, null, gapCycles, cycles + gapCycles);
}
