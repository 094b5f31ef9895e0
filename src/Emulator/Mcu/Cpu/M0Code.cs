using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>The blocks that have been decoded, by their addresses in flash and RAM.</summary>
internal sealed unsafe class M0Code
{
    private const int Capacity = 1 << 18;

    // A page of one-halfword instructions, each shown first, between a summary and the branch that ends them.
    private const int LongestBlock = (int)ChipMemory.PageSize + 2;

    private readonly ChipMemory _memory;
    private readonly M0Instruction** _blocks;
    private readonly M0Instruction* _instructions;
    private int _used;
    private bool _isShown;

    public M0Code(ChipMemory memory, NativePool pool)
    {
        _memory = memory;
        _blocks = (M0Instruction**)pool.Allocate<nint>(memory.CodeSize / 2);
        _instructions = pool.Allocate<M0Instruction>(Capacity);
    }

    /// <summary>It stands in the place of an instruction before the block's first, and so is fetched with it.</summary>
    public static ref Block SummaryOf(M0Instruction* first) => ref *(Block*)(first - 1);

    /// <summary>Whether each instruction follows a <see cref="M0Operation.Show"/>.</summary>
    public void Show(bool shown)
    {
        _isShown = shown;
        ForgetAll();
    }

    /// <summary>A block in flash, or null if it has not been decoded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public M0Instruction* InFlash(uint address) => _blocks[address / 2];

    /// <summary>The block is good until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public M0Instruction* At(uint address, uint size)
    {
        var block = _blocks[_memory.Offset(address) / 2];
        return block is null ? Decode(address, size) : block;
    }

    public void Forget(uint address, uint size) =>
        new Span<nint>(_blocks + (_memory.Offset(address) / 2), (int)size / 2).Clear();

    private void ForgetAll()
    {
        Forget(0, _used == 0 ? 0 : _memory.CodeSize);
        _used = 0;
    }

    private M0Instruction* Decode(uint address, uint size)
    {
        if (_used + LongestBlock > Capacity)
        {
            ForgetAll();
        }

        var first = _instructions + ++_used;
        SummaryOf(first) = _memory.BlockAt(address, size);
        var code = _memory.Code(address, size);
        for (int i = 0; i < code.Length; i += Thumb.Halfwords(code[i]))
        {
            uint at = address + (2 * (uint)i);
            if (_isShown)
            {
                _instructions[_used++] = new(M0Operation.Show, 0, 0, 0, 0, at);
            }

            _instructions[_used++] = new M0Decoder(at, code[i], Thumb.Second(code, i)).Decode();
        }

        _instructions[_used++] = new(M0Operation.Branch, 0, 0, 0, address + size, address + size);
        return _blocks[_memory.Offset(address) / 2] = first;
    }
}
