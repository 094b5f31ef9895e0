using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Unicorn's callbacks. No exception may pass through Unicorn's frames.
internal sealed unsafe partial class UnicornEngine
{
    // Unicorn's kinds of refused access, and QEMU's exception numbers.
    private const int ReadUnmapped = 19;
    private const int WriteUnmapped = 20;
    private const uint SupervisorCall = 2;
    private const uint DataAbort = 4;
    private const uint Breakpoint = 7;

    [Flags]
    private enum Hook
    {
        Exception = 1 << 0,
        Code = 1 << 2,
        Block = 1 << 3,
        WriteProtected = 1 << 8,

        /// <summary>Any access to unmapped memory, and a fetch that is not permitted.</summary>
        Refused = (1 << 4) | (1 << 5) | (1 << 6) | (1 << 9),
    }

    [UnmanagedCallersOnly]
    private static void OnBlock(nint engine, ulong address, uint size, Caller* caller) =>
        caller->Core.BeforeBlock((uint)address, size);

    [UnmanagedCallersOnly]
    private static void OnInstruction(nint engine, ulong address, uint size, Caller* caller) =>
        caller->Core.BeforeInstruction((uint)address);

    [UnmanagedCallersOnly]
    private static byte OnStore(nint engine, int type, ulong address, int size, long value, Caller* caller)
    {
        var core = caller->Core;
        if (size <= sizeof(uint) && (address & (uint)(size - 1)) == 0)
        {
            core.Store((uint)address, size, (uint)value);
        }
        else if (core.IsCortexM4)
        {
            // An unaligned store, or one of a pair of the FPU's registers. A Cortex-M0 raises its fault next.
            int part = address % 4 == 0 ? 4 : 1;
            for (int at = 0; at < size; at += part)
            {
                core.Store((uint)address + (uint)at, part, (uint)(value >> (8 * at)));
            }
        }

        return 1;
    }

    [UnmanagedCallersOnly]
    private static ulong OnRead(nint engine, ulong offset, uint size, Caller* caller) =>
        caller->Core.ReadPeripheral(caller->Start + (uint)offset, size);

    [UnmanagedCallersOnly]
    private static void OnWrite(nint engine, ulong offset, uint size, ulong value, Caller* caller) =>
        caller->Core.WritePeripheral(caller->Start + (uint)offset, size, (uint)value);

    [UnmanagedCallersOnly]
    private static void OnException(nint engine, uint number, Caller* caller)
    {
        var trap = number switch
        {
            SupervisorCall => Trap.SupervisorCall,
            DataAbort => Trap.Unaligned,
            Breakpoint => Trap.Breakpoint,
            _ => Trap.NoCode,
        };
        caller->Core.Raise(trap, caller->Core.ValueOf(CpuRegister.Pc));
    }

    [UnmanagedCallersOnly]
    private static byte OnRefused(nint engine, int type, ulong address, int size, long value, Caller* caller)
    {
        if (type is ReadUnmapped or WriteUnmapped)
        {
            caller->Core.FailToAccess((uint)address, store: type == WriteUnmapped);
        }
        else
        {
            caller->Core.Raise(Trap.NoCode, (uint)address);
        }

        return 0;
    }

    private void AddHooks()
    {
        AddHook(Hook.Block, (delegate* unmanaged<nint, ulong, uint, Caller*, void>)&OnBlock);
        AddHook(Hook.WriteProtected, (delegate* unmanaged<nint, int, ulong, int, long, Caller*, byte>)&OnStore);
        AddHook(Hook.Refused, (delegate* unmanaged<nint, int, ulong, int, long, Caller*, byte>)&OnRefused);
        AddHook(Hook.Exception, (delegate* unmanaged<nint, uint, Caller*, void>)&OnException);
    }

    private nuint AddHook(Hook type, void* callback)
    {
        Check(Unicorn.AddHook(_handle, out nuint hook, (int)type, callback, _caller, begin: 1, end: 0));
        return hook;
    }

    private void MapPeripherals(MemoryRegion region)
    {
        nint caller = NewCaller(region.Start);
        var read = (delegate* unmanaged<nint, ulong, uint, Caller*, ulong>)&OnRead;
        var write = (delegate* unmanaged<nint, ulong, uint, ulong, Caller*, void>)&OnWrite;
        Check(Unicorn.MapIo(_handle, region.Start, region.Size, read, caller, write, caller));
    }

    private nint NewCaller(uint start)
    {
        var caller = Pool.Allocate<Caller>(1);
        *caller = new Caller(WeakGCHandle<Core>.ToIntPtr(_lifetime.Core), start);
        return (nint)caller;
    }

    /// <summary>What a callback is given: its core, and the address from which its offsets count.</summary>
    private readonly record struct Caller(nint Handle, uint Start)
    {
        public Core Core
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => WeakGCHandle<Core>.FromIntPtr(Handle).TryGetTarget(out var core) ? core : null!;
        }
    }
}
