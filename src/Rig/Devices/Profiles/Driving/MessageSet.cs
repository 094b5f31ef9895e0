namespace CollarRig.Rig.Devices.Profiles;

/// <summary>The names and fields of a profile's messages.</summary>
internal class MessageSet(DeviceProfile profile) : IMessageSet
{
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Fields => field ??= Specs.ToDictionary(
        entry => entry.Key,
        entry => (IReadOnlyList<string>)[.. Variable(entry.Value).Select(one => one.Name)]);

    protected Dictionary<string, MessageSpec> Specs { get; } = profile.Messages.ToDictionary(one => one.Name);

    public string? CannotSend(string message, IReadOnlyDictionary<string, double> values)
    {
        var spec = Specs[message];
        return spec.Layout.Group is { } group ? $"'{group.Name}' is a repeated group, which a plan cannot fill."
            : Variable(spec).Select(one => Problem(one, values)).OfType<string>().FirstOrDefault();
    }

    private static IEnumerable<FieldSpec> Variable(MessageSpec message) =>
        message.Layout.AllFields.Where(one => !one.IsConstant);

    private static string? Problem(FieldSpec one, IReadOnlyDictionary<string, double> values) =>
        one.Name == Roles.Sequence ? null
        : !one.IsNumber ? $"'{one.Name}' is not a number. Give it a fixed value in the profile."
        : !values.TryGetValue(one.Name, out double value) ? $"'{one.Name}' needs a number under 'fields'."
        : Math.Abs(one.Scaled(one.RawOf(value)) - value) > one.Resolution + (1e-6 * Math.Abs(value))
            ? $"'{one.Name}' cannot hold {FieldSpec.Show(value)}."
        : null;
}
