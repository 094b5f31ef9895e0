using System.Text.Json.Nodes;
using CollarRig.Algorithm;

namespace CollarRig.Rig.Plans;

/// <summary>The JSON Schema of a plan, for editors. It is made from the steps' declarations.</summary>
internal static class PlanSchema
{
    public static JsonObject Of(StepCatalog catalog)
    {
        var steps = SchemaOf.List(new JsonObject
        {
            ["if"] = new JsonObject { ["type"] = "object" }.Requiring(PlanFile.IncludeKey),
            ["then"] = Include(),
            ["else"] = Reference("step"),
        });
        steps["minItems"] = 1;
        var schema = SchemaOf.Map(
            ("version", SchemaOf.Integer(1, PlanFile.Version).Described("The version of the plan format.")),
            ("name", SchemaOf.Text().Described("The name that reports show. The default is the file's.")),
            ("description", SchemaOf.Text()),
            ("dog", SchemaOf.Text().Described("A shipped dog, or a dog file from the plan's folder.")),
            ("algorithm", SchemaOf.Choice<AlgorithmKind>()),
            ("requirements", Requirements().Described("What each requirement demands, by its id.")),
            ("steps", steps),
            ("teardown", SchemaOf.List(Reference("step")).Described("Steps that run last, however the run ends.")));
        schema["definitions"] = new JsonObject
        {
            ["kind"] = Kinds(catalog),
            ["step"] = new JsonObject
            {
                ["if"] = new JsonObject { ["type"] = "string" },
                ["then"] = Reference("kind"),
                ["else"] = Detailed(catalog),
            },
            ["limit"] = Limit(("min", SchemaOf.Number()), ("max", SchemaOf.Number()), ("equals", SchemaOf.Number())),
            ["text_limit"] = Limit(("equals", SchemaOf.Text())),
        };
        return schema.Requiring("version", "steps").AsDocument("CollarRig plan");
    }

    private static JsonObject Reference(string definition) => new() { ["$ref"] = $"#/definitions/{definition}" };

    private static JsonObject Requirements() =>
        new() { ["type"] = "object", ["additionalProperties"] = SchemaOf.Text() };

    private static JsonObject OneOrMore(Func<JsonObject> value)
    {
        var list = SchemaOf.List(value());
        list["minItems"] = 1;
        return SchemaOf.Either(value(), list);
    }

    private static JsonObject Include() => SchemaOf.Map(
        (PlanFile.IncludeKey, SchemaOf.Text().Described("A shipped plan, or a plan file from this plan's folder.")),
        ("only", OneOrMore(SchemaOf.Text).Described("Take only these of its steps.")),
        ("skip", OneOrMore(SchemaOf.Text).Described("Take all of its steps but these.")),
        ("teardown", SchemaOf.Boolean().Described("Whether its teardown joins this plan's. Default: true.")),
        (LaneNames.Key, Lane().Described("The lane of those of its steps that name none.")));

    private static JsonObject Lane() => new() { ["type"] = "string", ["pattern"] = LaneNames.Pattern };

    private static JsonObject Values(Parameter parameter) =>
        (StepValues.TakesList(parameter) ? parameter.Schema() : OneOrMore(parameter.Schema))
        .Described(parameter.Description + (parameter.DefaultText is { } usual ? $" Default: {usual}." : ""));

    private static JsonObject Kinds(StepCatalog catalog) => SchemaOf.Either(
        [.. catalog.Steps.Select(step => new JsonObject { ["const"] = step.Name }.Described(step.Description))]);

    private static JsonObject Limit(params (string, JsonObject)[] keys)
    {
        var bounds = SchemaOf.Map(keys);
        bounds["minProperties"] = 1;
        return SchemaOf.Either(bounds, SchemaOf.Choice(["none"]));
    }

    private static JsonObject Detailed(StepCatalog catalog)
    {
        var step = SchemaOf.Map(
            ("step", Reference("kind")),
            ("name", SchemaOf.Text().Described("The name that reports show. The default is the kind.")),
            ("requirements", SchemaOf.Either(SchemaOf.List(SchemaOf.Text()), SchemaOf.Text())),
            ("timeout", SchemaOf.Duration().Described("The most time that the step may take on the bench's clock.")),
            ("required", SchemaOf.Boolean().Described("Fail the run if this step is skipped.")),
            ("stop_on_fail", SchemaOf.Boolean().Described("Go straight to teardown if this step fails.")),
            (StepReader.DogKey, OneOrMore(SchemaOf.Text).Described("This step's dog. A list runs it for each.")),
            ("only_over", SchemaOf.Choice<Benches.Medium>().Described("Leave it out for other kinds of device.")),
            (LaneNames.Key, Lane().Described("A lane's steps share a new emulated bench. 'alone' shares with none.")),
            ("with", new JsonObject().Described("The step's parameters. A list of values runs it for each.")),
            ("limits", new JsonObject().Described("Limits that replace the step's own, by measurement.")));
        step["allOf"] = new JsonArray([.. catalog.Steps.Select(KeysOf)]);
        return step.Requiring("step");
    }

    private static JsonObject KeysOf(Step step)
    {
        var named = new JsonObject { ["step"] = new JsonObject { ["const"] = step.Name } };
        var parameters = SchemaOf.Map(step.Parameters.Select(parameter => (parameter.Name, Values(parameter))));
        var limits = SchemaOf.Map(step.Measurements.Select(measurement => (
            measurement.Name,
            Reference(measurement.IsText ? "text_limit" : "limit").Described(
                $"{measurement.Description} Default: {StepReference.DefaultLimit(measurement)}."))));
        if (step.HasOpenMeasurements)
        {
            limits["additionalProperties"] = SchemaOf.Either(Reference("limit"), Reference("text_limit"));
        }

        var keys = new JsonObject { ["properties"] = new JsonObject { ["with"] = parameters, ["limits"] = limits } };
        if (step.Parameters.Where(parameter => parameter.IsRequired).Select(p => p.Name).ToList() is [_, ..] required)
        {
            parameters.Requiring(required);
            keys.Requiring("with");
        }

        return new JsonObject { ["if"] = new JsonObject { ["properties"] = named }.Requiring("step"), ["then"] = keys };
    }
}
