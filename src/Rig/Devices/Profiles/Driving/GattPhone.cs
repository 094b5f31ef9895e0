using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.Ble;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Devices.Profiles;

/// <summary>Keeps a link to a device as its app would: it connects, and returns when a link is lost.</summary>
internal sealed class GattPhone : IBlePeripheral
{
    /// <summary>How long the device has to be found and to connect.</summary>
    public const long PatienceNs = 30 * Ns.Second;

    // The longest advertising interval is 10.24 s.
    private const long ConnectNs = 12 * Ns.Second;

    private readonly DeviceProfile _profile;
    private readonly IBleCentral _central;
    private readonly IClock _clock;
    private readonly Dictionary<Guid, GattCharacteristic> _offered = [];
    private IBleLink? _link;
    private BleAddress? _heard;
    private string? _other;
    private long _connections;
    private bool _staysAway;
    private bool _isReady;
    private bool _wasHeard;

    public GattPhone(DeviceProfile profile, IBleCentral central, IClock clock)
    {
        (_profile, _central, _clock) = (profile, central, clock);
        central.Advertised += OnAdvertised;
    }

    public event Action<Advertisement>? Advertised;

    public event Action<int>? Notified;

    /// <summary>A value, notified or read.</summary>
    public event Action<Guid, byte[]>? Received;

    /// <summary>Lets time pass for a moment, and raises any crash of the firmware.</summary>
    public required Action Pause { get; init; }

    /// <summary>How much faster than the wall clock the bench's clock runs.</summary>
    public double Speed { get; init; } = 1;

    public int Subscriptions { get; private set; }

    public bool IsConnected => _isReady;

    public int Mtu => _link?.Mtu ?? 0;

    public long LinksLost { get; private set; }

    /// <inheritdoc cref="ITransport.Connection"/>
    public long Connection => _isReady ? _connections : 0;

    private string Who => $"The {_profile.Name}";

    private BleProfile Ble => _profile.Ble!;

    public void Connect()
    {
        (_staysAway, _wasHeard) = (false, false);
        long deadlineNs = _clock.NowNs + (long)(PatienceNs * Math.Max(1, Speed));
        for (Serve(); !_isReady; Serve())
        {
            if (_clock.NowNs >= deadlineNs)
            {
                throw new DeviceException($"Timeout: {Who} " + (_wasHeard
                    ? "advertises, but kept no connection within 30 s."
                    : $"was not heard advertising for a connection within 30 s. {SearchAdvice()}"));
            }

            Pause();
        }
    }

    public void HangUp()
    {
        _staysAway = true;
        Drop(waits: true);
        _central.IsScanning = true;
    }

    /// <summary>Ends <see cref="HangUp"/>, without waiting for the device.</summary>
    public void Return() => _staysAway = false;

    public void Drop(bool waits)
    {
        var link = _link;
        (_link, _isReady, _heard) = (null, false, null);
        link?.Disconnect(waits);
    }

    /// <summary>Connects, if there is no link and the device has been heard. That may take seconds.</summary>
    public void Serve()
    {
        if (_link is not null)
        {
            return;
        }

        if (_staysAway || _heard is not { } address)
        {
            Scan(true);
            return;
        }

        Scan(false);
        (_heard, _wasHeard) = (null, true);
        if (_central.Connect(address, (long)(ConnectNs * Math.Max(1, Speed))) is not { } link)
        {
            return;
        }

        try
        {
            Prepare(_link = link);
            (_isReady, _connections) = (link.IsConnected, _connections + 1);
        }
        catch (DeviceException) when (!link.IsConnected)
        {
            // The next advertisement starts it again.
        }
        finally
        {
            if (!_isReady)
            {
                Drop(waits: false);
            }
        }
    }

    public bool Allows(Guid uuid, GattProperties any) =>
        _offered.TryGetValue(uuid, out var offered) && (offered.Properties & any) != 0;

    /// <summary>A value that a lost link cuts off is lost, as on a serial line.</summary>
    public void Write(Guid uuid, byte[] value) => Request(uuid, "a write to", (link, one) =>
        value.Length <= link.Mtu - 3 ? link.Write(one, value) : throw new DeviceException(
            $"{Who} agreed an MTU of {link.Mtu}, too small for a message of {value.Length} bytes."));

    public void Read(Guid uuid)
    {
        if (Request(uuid, "a read of", (link, one) => link.Read(one)) is { } value)
        {
            Received?.Invoke(uuid, value);
        }
    }

    private static GattResult Securely(IBleLink link, Func<GattResult> request) =>
        request() is var result
            && (AttError)result.Error is AttError.InsufficientAuthentication or AttError.InsufficientEncryption
            && link.Encrypt() ? request() : result;

    private void Scan(bool on)
    {
        if (_central.IsScanning != on)
        {
            _central.IsScanning = on;
        }
    }

    private byte[]? Request(Guid uuid, string what, Func<IBleLink, GattCharacteristic, GattResult> request)
    {
        Connect();
        var link = _link!;
        try
        {
            return Granted(Securely(link, () => request(link, _offered[uuid])), what, uuid);
        }
        catch (DeviceException) when (!link.IsConnected)
        {
            return null;
        }
    }

    private byte[] Granted(GattResult result, string what, Guid uuid) => result.Succeeded ? result.Value
        : throw new DeviceException($"{Who} refused {what} {uuid} with ATT error 0x{result.Error:X2}.");

    private string SearchAdvice() => Ble.Device is { } wanted && _other is { } other
        ? $"The profile asks for '{Shown.Printable(wanted)}', and '{Shown.Printable(other)}' was heard."
        : "'collarrig scan' lists what does.";

    private void OnAdvertised(Advertisement heard)
    {
        if (!Ble.Matches(heard))
        {
            _other = heard.Name ?? _other ?? heard.Address.ToString();
            return;
        }

        _heard = heard.IsConnectable && !_staysAway ? heard.Address : _heard;
        Advertised?.Invoke(heard);
    }

    private void Prepare(IBleLink link)
    {
        link.Closed += () => OnClosed(link);
        if (Ble.Pairs && !link.Encrypt())
        {
            throw new DeviceException($"{Who} did not pair. The phone offers Just Works, with no passkey.");
        }

        _offered.Clear();
        foreach (var one in link.Discover().SelectMany(service => service.Characteristics))
        {
            _offered.TryAdd(one.Uuid, one);
        }

        var byHandle = GattNeeds.Check(_profile, _offered).ToDictionary(uuid => _offered[uuid].Handle);
        Subscriptions = byHandle.Count;
        link.Notified += (handle, value) =>
        {
            if (link == _link && byHandle.TryGetValue(handle, out var uuid))
            {
                Notified?.Invoke(value.Length);
                Received?.Invoke(uuid, value.ToArray());
            }
        };

        // An app reads a total before it subscribes, as many devices notify only changes.
        foreach (var uuid in GattNeeds.Totals(_profile).Where(uuid => Allows(uuid, GattProperties.Read)))
        {
            if (Securely(link, () => link.Read(_offered[uuid])) is { Succeeded: true } total)
            {
                Received?.Invoke(uuid, total.Value);
            }
        }

        foreach (var uuid in byHandle.Values)
        {
            Granted(Securely(link, () => link.Subscribe(_offered[uuid])), "a subscription to", uuid);
        }
    }

    private void OnClosed(IBleLink link)
    {
        if (link == _link)
        {
            LinksLost += _isReady ? 1 : 0;
            (_link, _isReady, _heard) = (null, false, null);
        }
    }
}
