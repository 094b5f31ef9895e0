using System.Device.I2c;
using System.Text;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Records;
using CollarRig.Sensors;
using Serilog;

namespace CollarRig.Rig.Captures;

/// <summary>
/// Writes what a bench can see of its radio, BLE link, I2C buses and RTT into a run's folder, until disposed of.
/// </summary>
internal sealed class CaptureSet : IDisposable
{
    public const string BleName = "ble.pcapng";
    public const string BleAirName = "ble-air.pcapng";
    public const string MazeName = "maze.pcapng";
    public const string DissectorName = "maze.lua";
    public const string I2cName = "i2c.log";

    private readonly Stack<Action> _undo = [];
    private readonly IRunOutput _folder;
    private readonly ILogger _log;

    private CaptureSet(IRunOutput folder, ILogger log)
    {
        _folder = folder;
        _log = log;
    }

    public static CaptureSet Start(Bench bench, IRunOutput folder, ILogger log)
    {
        var captures = new CaptureSet(folder, log);
        captures.StartBle(bench);
        captures.StartBleAir(bench);
        captures.StartMaze(bench);
        captures.StartI2c(bench);
        captures.StartRtt(bench);
        return captures;
    }

    public void Dispose()
    {
        while (_undo.TryPop(out var undo))
        {
            undo();
        }
    }

    private CaptureFile Create(string name, bool flushes = false)
    {
        var file = new CaptureFile(_folder.Create(name), _log, flushes);
        _undo.Push(file.Close);
        return file;
    }

    private void StartBle(Bench bench)
    {
        if (bench.Find<IBleMonitor>() is { } ble)
        {
            var file = new PcapNgWriter(Create(BleName, bench.InRealTime), LinkType.BluetoothHciWithDirection);
            var capture = new BleCapture(file, bench.Clock);
            ble.Activity += capture.Record;
            _undo.Push(() => ble.Activity -= capture.Record);
        }
    }

    // Few images use Bluetooth, so there is a file only once there is a packet.
    private void StartBleAir(Bench bench)
    {
        if (bench.Find<IBleAirMonitor>() is not { } air)
        {
            return;
        }

        BleAirCapture? capture = null;
        void Record(BleTransmission sent, ReadOnlySpan<byte> packet) =>
            (capture ??= new BleAirCapture(Create(BleAirName))).Record(sent, packet);
        air.Transmitted += Record;
        _undo.Push(() => air.Transmitted -= Record);
    }

    private void StartMaze(Bench bench)
    {
        if (bench.Find<IAirMonitor>() is not { } air)
        {
            return;
        }

        using var dissector = new StreamReader(typeof(CaptureSet).Assembly.GetManifestResourceStream(DissectorName)!);
        Create(DissectorName).Write(Encoding.UTF8.GetBytes(dissector.ReadToEnd()));
        var file = new PcapNgWriter(Create(MazeName), LinkType.Maze);
        void Record(Transmission sent, ReadOnlySpan<byte> frame) =>
            file.Write(sent.StartNs + sent.AirtimeNs, frame, sent.Collided ? "collided"u8 : default);
        air.Transmitted += Record;
        _undo.Push(() => air.Transmitted -= Record);
    }

    // Few images use RTT, so a channel has files only once it has output.
    private void StartRtt(Bench bench)
    {
        if (bench.Find<IRttMonitor>() is not { } rtt)
        {
            return;
        }

        var channels = new Dictionary<string, (CaptureFile Raw, TimedLines Text)>();
        _undo.Push(() => rtt.Listen(null));
        rtt.Listen(output =>
        {
            string name = $"rtt-{EnumNames.Of(output.Role)}{(output.Channel == 0 ? "" : $"-{output.Channel}")}";
            if (!channels.TryGetValue(name, out var files))
            {
                channels[name] = files = (Create($"{name}.bin"), new TimedLines(Create($"{name}.log")));
            }

            files.Raw.Write(output.Bytes);
            files.Text.Write(output.TimeNs, output.Bytes);
        });
    }

    private void StartI2c(Bench bench)
    {
        var monitor = bench.Find<II2cMonitor>();
        var device = bench.Find<I2cDevice>();
        if (monitor is null && device is null)
        {
            return;
        }

        var file = Create(I2cName);
        void Record(string bus, I2cTransaction transaction)
        {
            if (!file.HasStopped)
            {
                file.Write(Encoding.UTF8.GetBytes($"{Ns.ToSeconds(transaction.TimeNs),14:F6} {bus} {transaction}\n"));
            }
        }

        if (monitor is not null)
        {
            monitor.Watch(Record);
            _undo.Push(() => monitor.Watch(null));
        }
        else if (device is not null)
        {
            bench.Offer<I2cDevice>(new TracedI2cDevice(device, bench.Clock, transaction => Record("rig", transaction)));
            _undo.Push(() => bench.Offer(device));
        }
    }
}
