using System.Runtime.InteropServices;
using CollarRig.Benches;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>One Unicorn Cortex-M. It runs the Cortex-M4, and the tests hold <see cref="M0Engine"/> to it.</summary>
internal sealed unsafe partial class UnicornEngine : Engine
{
    private const int Arm = 1;
    private const int ThumbMode = 1 << 4;
    private const int CortexM0 = 7;
    private const int CortexM4 = 9;
    private const uint ReadAndExecute = 1 | 4;
    private const uint UseExits = 4 | (1 << 26) | (1 << 30);
    private const uint CpuModel = 7 | (1 << 26) | (1 << 30);
    private const uint RemoveCache = 9 | (2 << 26) | (1 << 30);

    private readonly Lifetime _lifetime;
    private readonly nint _handle;
    private readonly nint _caller;
    private MemoryRegion[] _code = [];
    private nuint? _instructionHook;

    /// <param name="isCortexM4">Else it is a Cortex-M0.</param>
    public UnicornEngine(Core core, bool isCortexM4)
    {
        // UC_MODE_MCLASS would force a Cortex-M33, whatever model is asked for.
        Check(Unicorn.Open(Arm, ThumbMode, out _handle));
        _lifetime = new Lifetime(_handle, core);
        _caller = NewCaller(0);
        Check(Unicorn.Control(_handle, CpuModel, isCortexM4 ? CortexM4 : (ulong)CortexM0, 0));

        // With an empty list of exits, no address ends a run.
        Check(Unicorn.Control(_handle, UseExits, 1, 0));
    }

    public override bool IsThumb => (this[CpuRegister.Xpsr] & (1 << 24)) != 0;

    public override uint this[CpuRegister register]
    {
        get
        {
            uint value;
            _ = Unicorn.ReadRegister(_handle, Unicorn.NumberOf(register), &value);
            return value;
        }

        set => _ = Unicorn.WriteRegister(_handle, Unicorn.NumberOf(register), &value);
    }

    public override void Connect(ChipMemory memory, MemoryRegion peripherals, MemoryRegion system)
    {
        // RAM is read-only too: Unicorn searches for translated code at each store of its own, which costs three
        // times as much as a hook that does the store.
        foreach (var region in memory.Regions)
        {
            Check(Unicorn.Map(_handle, region.Start, region.Size, ReadAndExecute, region.Bytes));

            // Unicorn 2.0 discards stores only to memory that was protected after it was mapped.
            Check(Unicorn.Protect(_handle, region.Start, region.Size, ReadAndExecute));
        }

        MapPeripherals(peripherals);
        MapPeripherals(system);
        _code = [.. memory.Regions.Where(region => region.Start is 0 or MemoryMap.Ram)];
        AddHooks();
    }

    public override void Run(uint address) => _ = Unicorn.Start(_handle, address | 1, 0, 0, 0);

    public override void Stop() => _ = Unicorn.Stop(_handle);

    public override void ShowInstructions(bool shown)
    {
        if (_instructionHook is { } hook)
        {
            Check(Unicorn.RemoveHook(_handle, hook));
        }

        _instructionHook = shown
            ? AddHook(Hook.Code, (delegate* unmanaged<nint, ulong, uint, Caller*, void>)&OnInstruction)
            : null;

        // Unicorn compiles its hooks into the code that it has translated.
        Array.ForEach(_code, region => Forget(region.Start, region.Size));
    }

    public override void Forget(uint address, uint size) =>
        Check(Unicorn.Control(_handle, RemoveCache, address, (ulong)address + size));

    public override void Read(ReadOnlySpan<CpuRegister> registers, Span<uint> values) =>
        Transfer(registers, values, write: false);

    public override void Write(ReadOnlySpan<CpuRegister> registers, ReadOnlySpan<uint> values) =>
        Transfer(registers, values, write: true);

    public override void Dispose()
    {
        _lifetime.Dispose();
        base.Dispose();
    }

    private static void Check(int error)
    {
        if (error != 0)
        {
            throw new BenchException($"Unicorn could not set up a Cortex-M (its error {error}). {Unicorn.Remedy}");
        }
    }

    private void Transfer(ReadOnlySpan<CpuRegister> registers, ReadOnlySpan<uint> values, bool write)
    {
        int* numbers = stackalloc int[registers.Length];
        uint** places = stackalloc uint*[registers.Length];
        fixed (uint* first = values[..registers.Length])
        {
            for (int i = 0; i < registers.Length; i++)
            {
                numbers[i] = Unicorn.NumberOf(registers[i]);
                places[i] = first + i;
            }

            _ = write
                ? Unicorn.WriteRegisters(_handle, numbers, places, registers.Length)
                : Unicorn.ReadRegisters(_handle, numbers, places, registers.Length);
        }
    }

    /// <summary>Closes Unicorn. It holds the core weakly, so that an abandoned bench is collected.</summary>
    private sealed class Lifetime : SafeHandle
    {
        public Lifetime(nint engine, Core core)
            : base(0, ownsHandle: true) => (handle, Core) = (engine, new WeakGCHandle<Core>(core));

        public WeakGCHandle<Core> Core { get; }

        public override bool IsInvalid => handle == 0;

        protected override bool ReleaseHandle()
        {
            int error = Unicorn.Close(handle);
            Core.Dispose();
            return error == 0;
        }
    }
}
