using System.Runtime.InteropServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>The system's copy of Unicorn 2. It is GPL-2.0, so it is loaded at run time and never bundled.</summary>
internal static unsafe partial class Unicorn
{
    public const string Remedy =
        "Running firmware for an nRF52 needs the Unicorn 2 CPU emulator, libunicorn.so.2. "
        + "On Debian, Ubuntu and Raspberry Pi OS: sudo apt install libunicorn2";

    private const string Library = "libunicorn.so.2";

    /// <summary>Two of its functions are variadic, and only on Linux may they be called as if they were not.</summary>
    public static bool IsInstalled { get; } =
        OperatingSystem.IsLinux()
        && Environment.Is64BitProcess
        && NativeLibrary.TryLoad(Library, out nint library)
        && NativeLibrary.TryGetExport(library, "uc_ctl", out _);

    public static int NumberOf(CpuRegister register) => register switch
    {
        <= CpuRegister.R12 => 66 + (register - CpuRegister.R0),
        CpuRegister.Sp => 12,
        CpuRegister.Lr => 10,
        CpuRegister.Pc => 11,
        CpuRegister.Primask => 123,
        CpuRegister.Xpsr => 120,
        CpuRegister.MainSp => 115,
        CpuRegister.ProcessSp => 116,
        CpuRegister.Control => 117,
        CpuRegister.Basepri => 124,
        CpuRegister.Faultmask => 126,
        CpuRegister.WholeXpsr => 138,
        CpuRegister.Fpscr => 6,
        _ => 79 + (register - CpuRegister.S0),
    };

    [LibraryImport(Library, EntryPoint = "uc_open")]
    public static partial int Open(int architecture, int mode, out nint engine);

    [LibraryImport(Library, EntryPoint = "uc_close")]
    public static partial int Close(nint engine);

    [LibraryImport(Library, EntryPoint = "uc_ctl")]
    public static partial int Control(nint engine, uint request, ulong first, ulong second);

    [LibraryImport(Library, EntryPoint = "uc_mem_map_ptr")]
    public static partial int Map(nint engine, ulong address, nuint size, uint permissions, byte* memory);

    [LibraryImport(Library, EntryPoint = "uc_mem_protect")]
    public static partial int Protect(nint engine, ulong address, nuint size, uint permissions);

    [LibraryImport(Library, EntryPoint = "uc_mmio_map")]
    public static partial int MapIo(
        nint engine, ulong address, nuint size, void* read, nint readData, void* write, nint writeData);

    [LibraryImport(Library, EntryPoint = "uc_hook_add")]
    public static partial int AddHook(
        nint engine, out nuint hook, int type, void* callback, nint data, ulong begin, ulong end);

    [LibraryImport(Library, EntryPoint = "uc_hook_del")]
    public static partial int RemoveHook(nint engine, nuint hook);

    [LibraryImport(Library, EntryPoint = "uc_emu_start")]
    public static partial int Start(nint engine, ulong begin, ulong until, ulong timeout, nuint count);

    [LibraryImport(Library, EntryPoint = "uc_emu_stop")]
    [SuppressGCTransition]
    public static partial int Stop(nint engine);

    [LibraryImport(Library, EntryPoint = "uc_reg_read")]
    [SuppressGCTransition]
    public static partial int ReadRegister(nint engine, int register, uint* value);

    [LibraryImport(Library, EntryPoint = "uc_reg_write")]
    [SuppressGCTransition]
    public static partial int WriteRegister(nint engine, int register, uint* value);

    [LibraryImport(Library, EntryPoint = "uc_reg_read_batch")]
    [SuppressGCTransition]
    public static partial int ReadRegisters(nint engine, int* registers, uint** values, int count);

    [LibraryImport(Library, EntryPoint = "uc_reg_write_batch")]
    [SuppressGCTransition]
    public static partial int WriteRegisters(nint engine, int* registers, uint** values, int count);
}
