using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Foci.Reports.Cohorts;

/// <summary>How far one recording or head got. It says "done" only once all else is written, which is what lets a killed run resume.</summary>
/// <param name="Options">As they were typed.</param>
/// <param name="Inputs">A fingerprint of the files that were read, and of Foci's version.</param>
internal sealed record StepRecord(string Status, string Options, string Inputs, string? Error = null)
{
    public const string Running = "running";
    public const string Done = "done";
    public const string Failed = "failed";
    private const int SampledBytes = 1 << 20;

    /// <summary>Null where there is none, or none that can be read.</summary>
    public static StepRecord? Read(string path)
    {
        try
        {
            return File.Exists(path) && JsonNode.Parse(File.ReadAllText(path)) is JsonObject json
                ? new($"{json["status"]}", $"{json["options"]}", $"{json["inputs"]}", json["error"]?.ToString())
                : null;
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Of each file's name, length, first and last MiB: quick for a night, and unchanged by copying the dataset.</summary>
    public static string Fingerprint(IEnumerable<string?> paths)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(ResultJson.Version));
        var buffer = new byte[SampledBytes];
        foreach (
            string path in paths
                .OfType<string>()
                .SelectMany(path =>
                    Directory.Exists(path) ? Directory.GetFiles(path).Order(StringComparer.Ordinal).ToArray() : [path]
                )
                .Where(File.Exists)
        )
        {
            try
            {
                using var file = File.OpenHandle(path, share: FileShare.ReadWrite);
                long length = RandomAccess.GetLength(file);
                hash.AppendData(Encoding.UTF8.GetBytes($"{Path.GetFileName(path)}:{length}"));
                hash.AppendData(buffer, 0, RandomAccess.Read(file, buffer, 0));
                hash.AppendData(buffer, 0, RandomAccess.Read(file, buffer, Math.Max(0, length - SampledBytes)));
            }
            catch (Exception failure)
                when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
            {
                // The reader that needs this file will say what is wrong with it.
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16);
    }

    public void Write(string path) =>
        CohortFolder.Write(
            path,
            new JsonObject
            {
                ["status"] = Status,
                ["options"] = Options,
                ["inputs"] = Inputs,
                ["error"] = Error,
            }
        );
}
