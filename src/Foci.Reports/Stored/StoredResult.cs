using System.Text.Json;
using System.Text.Json.Serialization;
using Foci.Workflows;

namespace Foci.Reports.Stored;

/// <summary>All that result.json holds, by the names and units of docs/results.md. A key that an older result lacks is empty or null.</summary>
public sealed record StoredResult
{
    internal static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    public int Format { get; init; }

    public string Version { get; init; } = "";

    public StoredInput Input { get; init; } = new();

    /// <summary>Every value used, defaults included.</summary>
    public IReadOnlyDictionary<string, JsonElement> Options { get; init; } = new Dictionary<string, JsonElement>();

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A few sentences, fit for a letter.</summary>
    public string? Summary { get; init; }

    public IReadOnlyList<StoredFocus> Foci { get; init; } = [];

    [JsonPropertyName("isolated_spike_times_s")]
    public IReadOnlyList<double> IsolatedSpikeTimesSeconds { get; init; } = [];

    public IReadOnlyList<StoredEvent> Events { get; init; } = [];

    public IReadOnlyDictionary<string, int> EventsBySide { get; init; } = new Dictionary<string, int>();

    public IReadOnlyList<StoredEpisode> Episodes { get; init; } = [];

    public IReadOnlyList<StoredOverlay> Overlays { get; init; } = [];

    public string? NoFocusReason { get; init; }

    public string MapFrame { get; init; } = "";

    [JsonPropertyName("analyzed_s")]
    public IReadOnlyList<IReadOnlyList<double>> AnalyzedSeconds { get; init; } = [];

    public StoredChannels Channels { get; init; } = new();

    public IReadOnlyList<StoredLeadFault> LeadFaults { get; init; } = [];

    public IReadOnlyList<StoredAgreement> Agreement { get; init; } = [];

    /// <summary>What <see cref="ResultFolder.Write"/> would store. Paths count from that folder.</summary>
    public static StoredResult From(AnalysisResult result) =>
        JsonSerializer.Deserialize<StoredResult>(ResultJson.Serialize(result), Json)!;

    /// <param name="path">A result folder, or its result.json.</param>
    /// <exception cref="InputException">It is missing, damaged, or of a later format.</exception>
    public static StoredResult Read(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, ResultFolder.ResultName) : path;
        try
        {
            using var json = JsonDocument.Parse(Formats.TextFile.ReadText(file));
            int format = json.RootElement.GetProperty("format").GetInt32();
            return format == ResultJson.Format
                ? json.Deserialize<StoredResult>(Json)!
                : throw new InputException(
                    $"{file} is of format {format}, and this Foci reads format {ResultJson.Format}. Use a later Foci."
                );
        }
        catch (Exception failure)
            when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                $"{file} is not a result of Foci: {failure.Message} Analyze the recording again.",
                failure
            );
        }
    }
}
