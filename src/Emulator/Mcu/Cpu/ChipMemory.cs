using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Motion;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>Flash, RAM and the information registers, and what is known of the code in them.</summary>
internal sealed unsafe class ChipMemory
{
    /// <summary>A branch here is a return from an exception.</summary>
    public const uint ReturnPage = 0xFFFF_F000;

    /// <summary>No block goes on past the end of a page, though its only instruction may.</summary>
    public const uint PageSize = 1024;

    private const uint Slot = MemoryMap.SlotSize;
    private const int GrainBits = 6;

    private readonly Engine _engine;
    private readonly ChipModel _chip;
    private readonly uint _flashSize;
    private readonly uint _codeSize;
    private readonly uint[] _divisionTraps;
    private readonly byte* _code;
    private readonly byte* _information;
    private readonly bool[] _executed;
    private readonly HashSet<uint> _stalePages = [];

    public ChipMemory(Engine engine, FirmwareImage image, ulong serialNumber)
    {
        var contents = image.Contents;
        (_engine, _chip) = (engine, image.Chip);
        (_flashSize, _codeSize) = (_chip.FlashSize, _chip.FlashSize + _chip.RamSize);
        _executed = new bool[_codeSize >> GrainBits];
        _divisionTraps = [.. image.Functions.Unaliased("__aeabi_idiv0", "__aeabi_ldiv0")];
        _code = engine.Pool.Allocate<byte>(_codeSize);
        _information = engine.Pool.Allocate<byte>(3 * Slot);
        Blocks = engine.Pool.Allocate<Block>(_codeSize / 2);
        RamWords = (uint*)(_code + _flashSize);
        contents.Flash.CopyTo(new Span<byte>(_code, (int)_flashSize));
        new Span<byte>(_information, 2 * (int)Slot).Fill(0xFF);
        contents.Uicr.CopyTo(NonVolatile(MemoryMap.Uicr, _chip.UicrSize));
        FactoryInformation.Write(_chip, Words(0), Words(2), serialNumber);
        Regions =
        [
            new(0, _flashSize, _code),
            new(MemoryMap.Ram, _chip.RamSize, (byte*)RamWords),
            new(MemoryMap.Ficr, 2 * Slot, _information),
            new(MemoryMap.RomTable, Slot, _information + (2 * Slot)),
        ];
    }

    /// <summary>Flash, RAM, and then the rest.</summary>
    public MemoryRegion[] Regions { get; }

    /// <summary>One for each halfword of flash, and then of RAM. Its size is 0 until code has started there.</summary>
    public Block* Blocks { get; }

    public uint* RamWords { get; }

    /// <summary>The bytes of flash and RAM together.</summary>
    public uint CodeSize => _codeSize;

    /// <summary>Code has been overwritten since it was last run.</summary>
    public bool HasStaleCode { get; private set; }

    /// <summary>Code has run from RAM, so a store may overwrite some.</summary>
    public bool HasRunRam { get; private set; }

    public Span<byte> Ram => new(RamWords, (int)_chip.RamSize);

    /// <summary>A word of a vector table, or 0 if that is in neither flash nor RAM.</summary>
    public uint Vector(uint address) =>
        address < _flashSize || _chip.InRam(address) ? *(uint*)(_code + Offset(address)) : 0;

    /// <summary>Null if no memory is at the address.</summary>
    public uint? WordAt(uint address)
    {
        foreach (var region in Regions)
        {
            if (region.Holds(address))
            {
                return *(uint*)(region.Bytes + (address - region.Start));
            }
        }

        return null;
    }

    /// <summary>Flash or UICR, to be changed.</summary>
    public Span<byte> NonVolatile(uint address, uint size)
    {
        if (!_chip.InFlash(address))
        {
            return new Span<byte>(_information + (address - MemoryMap.Ficr), (int)size);
        }

        Changing(address, size);
        return new Span<byte>(_code + address, (int)size);
    }

    /// <summary>RAM wakes with arbitrary contents, which firmware must not rely on.</summary>
    public void Scramble(SeededRandom random)
    {
        Changing(MemoryMap.Ram, _chip.RamSize);
        for (int i = 0; i < Ram.Length; i += sizeof(ulong))
        {
            BinaryPrimitives.WriteUInt64LittleEndian(Ram[i..], random.Next());
        }
    }

    /// <summary>The halfwords of a block in flash or RAM.</summary>
    public ReadOnlySpan<ushort> Code(uint address, uint size) =>
        new(_code + Offset(address), (int)Math.Min(size, _codeSize - Offset(address)) / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Block BlockAt(uint address, uint size)
    {
        ref var block = ref Blocks[Offset(address) / 2];
        if (block.Size != size)
        {
            Learn(address, size);
        }

        return ref block;
    }

    /// <summary>The bytes in the Cortex-M0's block at an address in flash or RAM.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint SizeOfBlockAt(uint address) =>
        Blocks[Offset(address) / 2].Size is > 0 and var size ? size : Cut(address);

    public bool WasExecuted(uint ramOffset) => _executed[(_flashSize + ramOffset) >> GrainBits];

    public void Changing(uint address, uint size)
    {
        for (uint at = address & (~0u << GrainBits); at < address + size; at += 1 << GrainBits)
        {
            if (_executed[Offset(at) >> GrainBits])
            {
                _stalePages.Add(at & ~(PageSize - 1));
                HasStaleCode = true;
            }
        }
    }

    public void ForgetStaleCode()
    {
        foreach (uint page in _stalePages)
        {
            // A block that starts in the page before may end in this one.
            uint offset = Offset(page);
            uint before = page is 0 or MemoryMap.Ram ? 0 : PageSize;
            new Span<Block>(Blocks + ((offset - before) / 2), (int)(before + PageSize) / 2).Clear();
            _executed.AsSpan((int)(offset >> GrainBits), (int)PageSize >> GrainBits).Clear();
            _engine.Forget(page - before, before + PageSize);
        }

        _stalePages.Clear();
        HasStaleCode = false;
    }

    /// <summary>Where an address is in flash and RAM, taken as one after the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Offset(uint address) => address < _flashSize ? address : address - MemoryMap.Ram + _flashSize;

    private uint Cut(uint address)
    {
        uint inPage = PageSize - (address % PageSize);
        return 2 * (uint)Thumb.BlockLength(Code(address, inPage + 2), (int)inPage / 2);
    }

    private void Learn(uint address, uint size)
    {
        HasRunRam |= address >= _flashSize;
        uint offset = Offset(address);
        uint last = Math.Min(offset + size, _codeSize) - 1;
        var block = Thumb.Measure(Code(address, size), _chip.IsNrf52);
        bool byZero = _divisionTraps.Contains(address)
            || Thumb.LeadsToDivisionByZero(Code(address, size + PageSize), (int)size / 2);
        Blocks[offset / 2] = byZero ? block with { Traits = block.Traits | BlockTraits.DividesByZero } : block;
        _executed.AsSpan((int)(offset >> GrainBits)..((int)(last >> GrainBits) + 1)).Fill(true);
    }

    private Span<uint> Words(uint slot) =>
        MemoryMarshal.Cast<byte, uint>(new Span<byte>(_information + (slot * Slot), (int)Slot));
}
