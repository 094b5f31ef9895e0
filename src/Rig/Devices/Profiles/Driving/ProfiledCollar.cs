using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Rig.Devices.Profiles;

/// <summary>The bench capability by which the rig speaks to the pet as a profile says.</summary>
internal sealed record ProfileDriver(DeviceProfile Profile) : IDeviceDriver
{
    /// <summary>From now on the rig speaks to the bench's pet by this profile, and its records say so.</summary>
    public static void Use(Bench bench, DeviceProfile profile)
    {
        bench.Offer<IDeviceDriver>(new ProfileDriver(profile));
        bench.Offer<IMessageSet>(new MessageSet(profile));
        bench.Media = profile.Ble is null ? [Medium.Serial]
            : profile.UsesSerialPort ? [Medium.Serial, Medium.Bluetooth]
            : [Medium.Bluetooth];
        bench.Description = bench.Description with { Profile = profile.Name, ProfileHash = profile.Hash };
        if (bench.Find<BenchSource>() is { } source)
        {
            bench.Offer(new BenchSource(() =>
            {
                var another = source.Open();
                Use(another, profile);
                return another;
            }));
        }
    }

    public Collar Attach(Connection connection) => new ProfiledCollar(Profile, connection);
}

/// <summary>The driver of a device that has the abilities that its profile gives it, and no others.</summary>
internal sealed class ProfiledCollar : Collar
{
    private readonly DeviceStream? _stream;
    private readonly DeviceInput? _input;
    private readonly DeviceTotals _totals;
    private readonly DeviceRadio? _radio;
    private readonly GattPhone? _phone;

    public ProfiledCollar(DeviceProfile profile, Connection connection)
        : base(connection)
    {
        var transport = TransportFor(profile, connection);
        _phone = (transport as GattTransport)?.Phone;
        Port = new ProfilePort(profile, transport, Clock, Speed)
        {
            // An image has only just been switched on, where a real board is up long before the rig starts.
            UpAtNs = connection.Bench.Find<IFirmwareMeter>() is null ? 0 : Ns.Second,
        };
        Claims = new DeviceClaims(profile.Algorithm);
        PatienceNs = Port.Real(profile.Reads.Concat(profile[DeviceCommand.Identify]).Sum(one => 2 * one.TimeoutNs)
            + (_phone is null ? 0 : GattPhone.PatienceNs));
        _totals = new DeviceTotals(Port);
        _stream = profile.Streams ? new DeviceStream(Port, _totals) : null;
        _input = profile[DeviceCommand.Inject] is [] ? null : new DeviceInput(Port, _totals);
        _radio = profile.Radio is { Transmissions.Count: > 0 } radio ? new DeviceRadio(Port, radio, _stream) : null;
        var query = profile[DeviceCommand.Identify].Concat(profile[DeviceCommand.Read])
            .FirstOrDefault(exchange => exchange.Send is not null);

        Array.ForEach<object?>([_stream, _input, _radio, _phone, .. _totals.Abilities()], ability => Offer(ability));
        Offer(new DeviceMessages(Port));
        Offer(_phone is null ? null : new DevicePushes(Port));
        Offer(profile[DeviceCommand.Identify] is [] ? null : new Identifier(Port));
        Offer(profile[DeviceCommand.Reset] is [] ? null : new Resetter(Port, _totals));
        Offer(query is null || !profile.FramingOf(query.Send!).ChecksCommands ? null : new Checksums(Port, query));
    }

    public ProfilePort Port { get; }

    public override DeviceClaims Claims { get; }

    public override long PatienceNs { get; }

    public override void Sense(AlgorithmParameters parameters)
    {
        _input?.StopInjection();
        Port.Settle();
        if (Port.Profile.Reads.Any(read => read.Send is null))
        {
            // A device that must be told to stream may push its results only while it does.
            _stream?.Engage();
        }

        _totals.Begin();
    }

    public override void AllowReboots() => _totals.AllowReboots(true);

    public override void Resume()
    {
        _totals.ExpectRestart();
        Port.Restart();
        _stream?.Resume();
    }

    protected override string Lacks(string ability, ModuleRole module) => module == ModuleRole.Pet
        ? $"The device's profile cannot {ability}."
        : "A device with a profile has no guardian module.";

    protected override void Pump(long deadlineNs) => Port.Pump(deadlineNs);

    protected override void Service()
    {
        Port.KeepUp();
        _stream?.KeepUp();
    }

    protected override void EndStep()
    {
        _phone?.Return();
        _totals.AllowReboots(false);
        _radio?.Stop();
        try
        {
            _stream?.StopStream();
        }
        finally
        {
            _input?.StopInjection();
        }
    }

    private static ITransport TransportFor(DeviceProfile profile, Connection connection)
    {
        var bench = connection.Bench;
        if (profile.UsesSerialPort && connection.Pet is null)
        {
            throw new BenchException($"The profile '{profile.Name}' needs the pet's serial port.");
        }

        return profile.Ble is null ? new SerialTransport(connection.Pet!, isWired: bench.InRealTime)
            : new GattTransport(
                profile,
                bench.Find<IBleCentral>()
                    ?? throw new BenchException($"The profile '{profile.Name}' needs a bench with Bluetooth."),
                connection.Pet,
                connection.Clock,
                connection.Speed);
    }

    private sealed class Identifier(ProfilePort port) : IIdentifiable
    {
        public UnitIdentity Identify()
        {
            var values = port.Run(DeviceCommand.Identify).SelectMany(reply => reply.Values).ToList();
            string Joined(string role) => values
                .Where(value => Roles.Of(value.Field) == role)
                .Select(value => value.Text.Trim())
                .ToList() is { Count: > 0 } parts ? string.Join('.', parts) : UnitIdentity.Unstated;
            return new UnitIdentity(Joined(Roles.Serial), Joined(Roles.Firmware));
        }
    }

    private sealed class Resetter(ProfilePort port, DeviceTotals totals) : IResettable
    {
        public long Reset()
        {
            port.Start();
            port.CatchUp();
            long startNs = port.Clock.NowNs;
            totals.ExpectRestart();
            port.Run(DeviceCommand.Reset);
            long tookNs = port.Clock.NowNs - startNs;
            port.Restart();
            return tookNs;
        }
    }

    private sealed class Checksums(ProfilePort port, Exchange query) : IChecksummed
    {
        // The sound commands before and after show that silence is not deafness, and that the device recovers.
        public bool AnswersDamaged()
        {
            port.Run(query);
            bool answered = port.AnswersDamaged(query);
            port.Run(query);
            return answered;
        }
    }
}
