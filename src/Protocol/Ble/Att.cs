namespace CollarRig.Protocol.Ble;

/// <summary>Attribute protocol opcodes (Bluetooth Core, Vol 3, Part F, 3.4.8).</summary>
internal enum AttOpcode : byte
{
    ErrorResponse = 0x01,
    ExchangeMtuRequest = 0x02,
    ExchangeMtuResponse = 0x03,
    FindInformationRequest = 0x04,
    FindInformationResponse = 0x05,
    ReadByTypeRequest = 0x08,
    ReadByTypeResponse = 0x09,
    ReadRequest = 0x0A,
    ReadResponse = 0x0B,
    ReadBlobRequest = 0x0C,
    ReadBlobResponse = 0x0D,
    ReadByGroupTypeRequest = 0x10,
    ReadByGroupTypeResponse = 0x11,
    WriteRequest = 0x12,
    WriteResponse = 0x13,
    Notification = 0x1B,
    Indication = 0x1D,
    Confirmation = 0x1E,
    WriteCommand = 0x52,
}

internal enum AttError : byte
{
    InvalidHandle = 0x01,
    ReadNotPermitted = 0x02,
    WriteNotPermitted = 0x03,
    InvalidPdu = 0x04,
    InsufficientAuthentication = 0x05,
    RequestNotSupported = 0x06,
    InvalidOffset = 0x07,
    AttributeNotFound = 0x0A,
    AttributeNotLong = 0x0B,
    InvalidValueLength = 0x0D,
    InsufficientEncryption = 0x0F,
    UnsupportedGroupType = 0x10,
}

/// <summary>The numbers that the guardian's BLE link is built from.</summary>
internal static class Att
{
    public const int Mtu = 23;
    public const ushort L2capChannel = 4;

    public const ushort PrimaryService = 0x2800;
    public const ushort Characteristic = 0x2803;
    public const ushort ClientConfiguration = 0x2902;

    public const long ConnectionIntervalNs = 30 * Ns.Millisecond;
    public const long SupervisionTimeoutNs = 4 * Ns.Second;
    public const long AdvertisingIntervalNs = 100 * Ns.Millisecond;

    // Least significant byte first, as on the wire. Tools take the Nordic UART Service's values for text, so the
    // service has its shape but UUIDs of its own.
    public static byte[] CollarService => CollarUuid(1);

    public static byte[] CollarWrite => CollarUuid(2);

    public static byte[] CollarNotify => CollarUuid(3);

    private static byte[] CollarUuid(byte number) =>
        [0x52, 0x86, 0x1D, 0x3B, 0x47, 0xC9, 0x5E, 0x9A, 0x21, 0x4F, 0x6C, 0x7D, number, 0x00, 0x11, 0xC0];
}
