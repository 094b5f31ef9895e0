namespace CollarRig.Sensors;

/// <summary>Everything from a START to its STOP. The first byte written is the register pointer.</summary>
internal sealed record I2cTransaction(long TimeNs, int Address, byte[] Written, byte[] Read, bool Acknowledged)
{
    /// <summary>A line of a trace, without its time: "0x1D read WHO_AM_I (0x0D) 4A".</summary>
    public override string ToString()
    {
        var register = Written.Length > 0 ? (Register)Written[0] : Register.Status;
        string action = Read.Length > 0 ? "read" : Written.Length > 1 ? "write" : "select";
        string target = Written.Length + Read.Length == 0 ? "" : $" {action} {RegisterMap.Describe(register)}";
        byte[] values = [.. Written.AsSpan(Math.Min(1, Written.Length)), .. Read];
        string data = values is [] ? "" : " " + BitConverter.ToString(values).Replace('-', ' ');
        return $"0x{Address:X2}{target}{data}{(Acknowledged ? "" : " NACK")}";
    }
}
