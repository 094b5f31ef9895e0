using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using CollarRig.Files;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Reports;

/// <summary>Writes and reads result.json.</summary>
internal static partial class RecordJson
{
    public const int MaxBytes = 64 << 20;

    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower, false), new NumbersOnOneLine() },
    };

    // Finding a record's members by reflection takes longer than a short run does. Reading keeps to reflection, as the
    // generated code would not give a missing member its initial value.
    private static readonly JsonSerializerOptions Writing = new(Options)
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(Generated.Default, new DefaultJsonTypeInfoResolver()),
    };

    public static string Write<T>(T document) => JsonSerializer.Serialize(document, Writing);

    /// <summary>The same, and the end of a line.</summary>
    public static void WriteFile(Stream stream, RunRecord record)
    {
        JsonSerializer.Serialize(stream, record, Writing);
        stream.WriteByte((byte)'\n');
    }

    /// <param name="path">A result.json, or the folder that holds one.</param>
    public static RunRecord Load(string path) => Read<RunRecord>(
        Directory.Exists(path) ? Path.Combine(path, RunFolder.ResultName) : path,
        RunRecord.NewestVersion,
        "run record");

    /// <summary>Reads any stored result that states its version. Errors call it a CollarRig {what}.</summary>
    public static T Read<T>(string file, int newestVersion, string what)
    {
        try
        {
            using var document = JsonDocument.Parse(InputFile.ReadText(file, MaxBytes));
            var root = document.RootElement;
            if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("version", out var stated))
            {
                throw new JsonException();
            }

            if (stated.Deserialize<int>() is var version && version > newestVersion)
            {
                throw InputException.In(
                    file,
                    $"version {version} is newer than this CollarRig reads ({newestVersion}). Upgrade CollarRig.");
            }

            return HasNullItem(root) ? throw new JsonException() : root.Deserialize<T>(Options)!;
        }
        catch (JsonException e)
        {
            string where = e.Path is null or "$" ? "" : $" (see {Spelling.Quote(e.Path)})";
            string cause = $"this is not a CollarRig {what}{where}. Give a folder that --out wrote.";
            throw e is { Path: null, LineNumber: { } line }
                ? InputException.At(file, line + 1, cause)
                : InputException.In(file, cause, e);
        }
    }

    // The serializer enforces nullable annotations on members, but not on the items of lists.
    private static bool HasNullItem(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().Any(member => HasNullItem(member.Value)),
        JsonValueKind.Array =>
            element.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Null || HasNullItem(item)),
        _ => false,
    };

    [JsonSerializable(typeof(RunRecord))]
    [JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
    private sealed partial class Generated : JsonSerializerContext;

    private sealed class NumbersOnOneLine : JsonConverter<double[]>
    {
        private readonly Remembered<double[], string> _lines = new(
            numbers => $"[{string.Join(',', numbers.Select(v => v.ToString(CultureInfo.InvariantCulture)))}]");

        public override double[]? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<double[]>(ref reader);

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteRawValue(_lines.Of(value));
    }
}
