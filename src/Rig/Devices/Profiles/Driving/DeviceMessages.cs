using System.Globalization;

namespace CollarRig.Rig.Devices.Profiles;

/// <summary>Any of a profile's messages, by name.</summary>
internal sealed class DeviceMessages(ProfilePort port) : MessageSet(port.Profile), IMessages
{
    public IReadOnlyList<NamedValue> Exchange(
        string? send, IReadOnlyDictionary<string, double> values, string? awaited, long timeoutNs)
    {
        var exchange = new Exchange(send is null ? null : Specs[send], null, timeoutNs, 0);
        var reply = port.Run(
            exchange with { Reply = awaited is null ? null : Specs[awaited] },
            new Filling((one, _) => one.RawOf(values[one.Name]), 0));
        return [.. (reply?.Values ?? []).Where(value => !value.Field.IsConstant).Select(Named)];
    }

    private static NamedValue Named(FieldValue value) => new(
        value.Field.Name,
        value.Field.Unit,
        value.Field.IsNumber ? value.Number
            : double.TryParse(value.Text, CultureInfo.InvariantCulture, out double number) ? number
            : null,
        value.Text.Trim())
    { IsText = !value.Field.IsNumber };
}
