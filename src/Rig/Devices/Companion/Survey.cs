using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Devices.Profiles;

namespace CollarRig.Rig.Devices.Companion;

internal sealed record SurveyedDevice(BleAddress Address, string? Name, int Advertisements, bool IsConnectable)
{
    public IReadOnlyList<GattService> Services { get; init; } = [];

    /// <summary>A few values of each characteristic, if they were asked for.</summary>
    public ILookup<Guid, byte[]> Values { get; init; } = Array.Empty<byte[]>().ToLookup(_ => Guid.Empty);

    /// <summary>Why its services could not be listed.</summary>
    public string? Problem { get; init; }
}

/// <summary>Finds out what is on the air, and what it offers.</summary>
internal static class Survey
{
    private const long ConnectNs = 30 * Ns.Second;
    private const long SampleNs = 3 * Ns.Second;
    private const int ValuesKept = 3;

    public static string[] Names(GattProperties properties) =>
        [.. Enum.GetValues<GattProperties>().Where(one => (one & properties) != 0).Select(one => EnumNames.Of(one))];

    /// <summary>The devices, in the order in which they were first heard.</summary>
    public static IReadOnlyList<SurveyedDevice> Listen(IBleCentral central, IClock clock, long durationNs)
    {
        var devices = new OrderedDictionary<BleAddress, SurveyedDevice>();
        void Note(Advertisement heard) => devices[heard.Address] = new SurveyedDevice(
            heard.Address,
            heard.Name,
            1 + (devices.TryGetValue(heard.Address, out var known) ? known.Advertisements : 0),
            heard.IsConnectable || known is { IsConnectable: true });
        central.Advertised += Note;
        central.IsScanning = true;
        try
        {
            clock.Sleep(durationNs);
        }
        finally
        {
            central.IsScanning = false;
            central.Advertised -= Note;
        }

        return [.. devices.Values];
    }

    /// <param name="samplingOn">If given, it also reads what can be read, and subscribes for a moment.</param>
    public static SurveyedDevice Explore(IBleCentral central, SurveyedDevice device, IClock? samplingOn = null)
    {
        try
        {
            if (!device.IsConnectable)
            {
                return device;
            }

            if (central.Connect(device.Address, ConnectNs) is not { } link)
            {
                return device with { Problem = "Timeout: The device did not keep a connection within 30 s." };
            }

            device = device with { Services = link.Discover() };
            device = samplingOn is null ? device : device with { Values = Sample(link, device.Services, samplingOn) };
            link.Disconnect();
            return device;
        }
        catch (DeviceException e)
        {
            return device with { Problem = e.Message };
        }
    }

    // A refusal only leaves a characteristic without examples.
    private static ILookup<Guid, byte[]> Sample(IBleLink link, IReadOnlyList<GattService> services, IClock clock)
    {
        var all = services.SelectMany(service => service.Characteristics).ToList();
        List<(Guid Uuid, byte[] Value)> seen = [];
        void Keep(GattCharacteristic? from, byte[] value)
        {
            if (from is not null && value.Length > 0 && seen.Count(one => one.Uuid == from.Uuid) < ValuesKept)
            {
                seen.Add((from.Uuid, value));
            }
        }

        link.Notified += (handle, value) => Keep(all.Find(one => one.Handle == handle), value.ToArray());
        foreach (var one in all)
        {
            if (one.Properties.HasFlag(GattProperties.Read) && link.Read(one) is { Succeeded: true } read)
            {
                Keep(one, read.Value);
            }

            if ((one.Properties & GattNeeds.Pushes) != 0)
            {
                link.Subscribe(one);
            }
        }

        clock.Sleep(SampleNs);
        return seen.ToLookup(one => one.Uuid, one => one.Value);
    }
}
