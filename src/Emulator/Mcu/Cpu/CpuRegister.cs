namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>R1 to R12 follow R0, and S1 to S31 follow S0. Only a Cortex-M4 has those after Control.</summary>
internal enum CpuRegister
{
    R0 = 0,
    R12 = 12,
    Sp,
    Lr,
    Pc,
    Primask,
    Xpsr,
    MainSp,
    ProcessSp,
    Control,
    Basepri,
    Faultmask,

    /// <summary>Unlike <see cref="Xpsr"/>, it writes the GE flags too. It cannot be read.</summary>
    WholeXpsr,
    Fpscr,
    S0,
}
