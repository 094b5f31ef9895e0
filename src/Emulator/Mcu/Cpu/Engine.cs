namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>What ends an instruction before its time, or asks for an exception.</summary>
internal enum Trap
{
    SupervisorCall,
    Unaligned,
    Breakpoint,

    /// <summary>A branch to an address from which no code can be fetched, as when an exception returns.</summary>
    NoCode,
}

/// <summary>
/// Holds the registers and executes instructions. It tells its <see cref="Core"/> of each block of straight-line code
/// before running it, and leaves time, exceptions and peripherals to that.
/// </summary>
internal abstract unsafe class Engine : IDisposable
{
    /// <summary>The memory that must live as long as the engine does.</summary>
    public NativePool Pool { get; } = new();

    /// <summary>Every store must go to the core. Otherwise the engine may do those to RAM itself.</summary>
    public bool ReportsStores { get; set; }

    /// <summary>False after a branch to an even address, which must fault.</summary>
    public abstract bool IsThumb { get; }

    public abstract uint this[CpuRegister register] { get; set; }

    /// <summary>Gives it the chip's memory, its peripherals and the core's own. Once, before it runs.</summary>
    public abstract void Connect(ChipMemory memory, MemoryRegion peripherals, MemoryRegion system);

    /// <summary>Runs until the core stops it, or an instruction waits or cannot be executed.</summary>
    public abstract void Run(uint address);

    /// <summary>The block or instruction that the core has just been told of is not run.</summary>
    public abstract void Stop();

    /// <summary>Whether the core is told of each instruction too. Only between runs.</summary>
    public abstract void ShowInstructions(bool shown);

    /// <summary>Code has been overwritten. Only between runs.</summary>
    public abstract void Forget(uint address, uint size);

    public abstract void Read(ReadOnlySpan<CpuRegister> registers, Span<uint> values);

    public abstract void Write(ReadOnlySpan<CpuRegister> registers, ReadOnlySpan<uint> values);

    public virtual void Dispose() => Pool.Dispose();
}
