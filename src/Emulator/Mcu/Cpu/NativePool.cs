using System.Runtime.InteropServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>Native memory that is freed all at once. Its pages cost nothing until they are touched.</summary>
internal sealed unsafe class NativePool() : SafeHandle(0, ownsHandle: true)
{
    private const int HostPage = 4096;

    private readonly List<nint> _blocks = [];

    public override bool IsInvalid => false;

    /// <summary>Zeroed and aligned to a page.</summary>
    public T* Allocate<T>(uint count)
        where T : unmanaged
    {
        nint block = (nint)NativeMemory.AllocZeroed((nuint)((count * sizeof(T)) + HostPage));
        _blocks.Add(block);
        return (T*)((block + HostPage - 1) & -HostPage);
    }

    protected override bool ReleaseHandle()
    {
        _blocks.ForEach(block => NativeMemory.Free((void*)block));
        return true;
    }
}
