using System.Runtime.InteropServices;
using System.Security.Cryptography;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Time;
using CollarRig.Motion;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Tests.Mcu;

/// <summary>A Cortex-M0 on either engine, with no chip around it. It tells all that a program has done.</summary>
internal sealed class BareCore : IChipBus, IDisposable
{
    /// <summary>Programs start shortly before the end of a page, which cuts their blocks.</summary>
    public const uint Start = 0x0BE0;

    public const uint FlashBytes = 0x2000;

    private const uint Handler = 0x100;

    private readonly EventQueue _time = new();
    private readonly List<string> _log = [];
    private readonly Core _core;
    private int _length;

    public BareCore(bool onUnicorn)
    {
        // A stray branch finds WFI. Every handler is MRS R0, xPSR; ADDS R4, R4, R0; BX LR.
        ushort[] flash = [.. Enumerable.Repeat(Thumb.Wfi, (int)FlashBytes / 2)];
        var vectors = MemoryMarshal.Cast<ushort, uint>(flash.AsSpan(0, 96));
        vectors.Fill(Handler | 1);
        (vectors[0], vectors[1]) = (MemoryMap.Ram + 0x3000, Start | 1);
        new ushort[] { 0xF3EF, 0x8003, 0x1824, 0x4770 }.CopyTo(flash, (int)Handler / 2);
        var image = RawReader.Read("bare", MemoryMarshal.AsBytes(flash.AsSpan()), ChipModel.Nrf51822);
        _core = new Core(this, _time, image, serialNumber: 1, onUnicorn);
    }

    /// <summary>Runs from a reset, with registers and RAM drawn from the seed.</summary>
    public string Run(ushort[] program, ulong seed)
    {
        _length = Math.Max(_length, program.Length);
        var code = MemoryMarshal.Cast<byte, ushort>(_core.Memory.NonVolatile(Start, 2 * (uint)_length));
        code.Fill(Thumb.Wfi);
        program.CopyTo(code);

        // RAM is WFI too, but for some data near the stack.
        var random = new SeededRandom(seed);
        _core.Memory.Changing(MemoryMap.Ram, (uint)_core.Memory.Ram.Length);
        MemoryMarshal.Cast<byte, ushort>(_core.Memory.Ram).Fill(Thumb.Wfi);
        foreach (ref uint word in MemoryMarshal.Cast<byte, uint>(_core.Memory.Ram.Slice(0x2E00, 0x400)))
        {
            word = Value(random);
        }

        _core.Reset(0);
        for (var register = CpuRegister.R0; register <= CpuRegister.Lr; register++)
        {
            _core.SetValue(register, Value(random));
        }

        _core.SetValue(CpuRegister.Sp, MemoryMap.Ram + 0x2F80);
        _core.SetValue(CpuRegister.ProcessSp, MemoryMap.Ram + 0x2E80);
        _core.SetValue(CpuRegister.Xpsr, ((uint)random.Below(16) << 28) | (1 << 24));
        _log.Clear();
        var (cycles, instructions) = (_core.Cycles, _core.Instructions);
        _time.Sleep(100 * Ns.Microsecond);

        var state = _core.LastState;
        _log.AddRange(state.Named().Select(r => $"{r.Name} {r.Value:X}"));
        _log.Add($"psp {state.ProcessSp:X}, RAM {Convert.ToHexString(SHA256.HashData(state.Ram))[..8]}");
        _log.Add($"{_core.Cycles - cycles} cycles, {_core.Instructions - instructions} run");
        _core.Halt();
        _time.Sleep(Ns.Millisecond);
        return string.Join("; ", _log);
    }

    public bool TryRead(uint address, out uint value)
    {
        _log.Add($"read {address:X}");
        value = address * 0x9E37_79B9;
        return true;
    }

    public bool TryWrite(uint address, uint value)
    {
        _log.Add($"write {address:X} {value:X}");
        return true;
    }

    public void Program(uint address, uint value) => _log.Add($"program {address:X} {value:X}");

    public void Warn(string misuse) => _log.Add(misuse);

    public void SoftReset() => _core.Halt();

    public void Crash(string cause) => _log.Add(cause);

    public void Dispose() => _core.Dispose();

    // Addresses of every kind, small offsets and shifts, and the edges of arithmetic.
    private static uint Value(SeededRandom random) => random.Below(16) switch
    {
        < 5 => MemoryMap.Ram + 0x2E00 + (4 * (uint)random.Below(0x80)),
        < 8 => 4 * (uint)random.Below(10),
        8 => (uint)random.Below(70),
        9 => 0x1001 + (2 * (uint)random.Below(0x100)),
        10 => MemoryMap.Peripherals + (4 * (uint)random.Below(0x400)),
        11 => MemoryMap.Ficr + (4 * (uint)random.Below(0x40)),
        12 => 0x8000_0000 + (uint)random.Below(3) - 1,
        13 => (uint)random.Below(3) - 1,
        _ => (uint)random.Next(),
    };
}
