using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Foci.Formats;
using Foci.Formats.Bids;

namespace Foci.Reports.Cohorts;

/// <summary>The BIDS derivatives folder of a cohort: where each thing goes, and who may write there.</summary>
internal sealed class CohortFolder
{
    private const string Description = "dataset_description.json";
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public CohortFolder(string path, BidsDataset source)
    {
        Root = string.IsNullOrWhiteSpace(path)
            ? throw new InputException("OUT_DIR is empty. Give it a name.")
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        string topFolder = Path.GetRelativePath(source.Root, Root).Split(Path.DirectorySeparatorChar)[0];
        if (topFolder == "." || topFolder.StartsWith("sub-", StringComparison.Ordinal))
        {
            throw new InputException(
                $"{path} is among the dataset's raw data. Write to {Path.Combine(source.Root, "derivatives", "foci")}, or outside the dataset."
            );
        }

        string description = Path.Combine(Root, Description);
        bool IsFocis() => TextFile.ReadText(description).Contains("\"Name\": \"Foci\"", StringComparison.Ordinal);
        if (File.Exists(description) && !IsFocis())
        {
            throw new InputException($"{path} is a dataset that Foci did not write. Give another OUT_DIR.");
        }
    }

    public string Root { get; }

    public static void Write(string path, string text) =>
        StagedOutput.WriteFile(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string path, JsonNode json) => Write(path, json.ToJsonString(Readable) + "\n");

    /// <summary>The sidecar that BIDS wants beside a table.</summary>
    public static JsonObject Columns(IEnumerable<ColumnMeaning> columns)
    {
        var sidecar = new JsonObject();
        foreach (ColumnMeaning column in columns)
        {
            sidecar.Add(column.Name, new JsonObject { ["Description"] = column.Meaning });
        }

        return sidecar;
    }

    public string ResultOf(BidsRecording recording) => Beside(recording, "foci");

    public string RecordOf(BidsRecording recording) => Beside(recording, "status.json");

    public string SpikesOf(BidsRecording recording) => Beside(recording, "desc-spikes_events.tsv");

    public string HeadOf(BidsRecording recording) =>
        Path.Combine(Root, $"sub-{recording.Participant}", "anat", $"{recording.T1!.Stem}_head");

    /// <summary>Makes the folder a BIDS dataset, unless it is one. What the user has added to its description stays.</summary>
    public void Describe()
    {
        if (File.Exists(Path.Combine(Root, Description)))
        {
            return;
        }

        if (!File.Exists(Path.Combine(Root, ".bidsignore")))
        {
            Write(Path.Combine(Root, ".bidsignore"), "*_foci/\n*_head/\n*_status.json\ngroup*\nlogs/\n");
        }

        Write(
            Path.Combine(Root, "desc-spikes_events.json"),
            Columns([
                new("trial_type", "The focus that the spike belongs to, or the label of its mark."),
                .. "xyz".Select(axis => new ColumnMeaning(
                    $"head_{axis}_mm",
                    "Of a dipole fitted to this spike alone, in the head frame."
                )),
                new("goodness_of_fit", "Of that dipole, from 0 to 1."),
            ])
        );
        Write(
            Path.Combine(Root, Description),
            new JsonObject
            {
                ["Name"] = "Spikes and their sources",
                ["BIDSVersion"] = "1.9.0",
                ["DatasetType"] = "derivative",
                ["GeneratedBy"] = new JsonArray(new JsonObject { ["Name"] = "Foci", ["Version"] = ResultJson.Version }),
            }
        );
    }

    /// <summary>Takes a participant for this process until the result is disposed, and clears what a killed run left half written.</summary>
    public IDisposable Claim(string participant)
    {
        string folder = Path.Combine(Root, $"sub-{participant}");
        FileStream? claim = null;
        try
        {
            Directory.CreateDirectory(folder);
            claim = new FileStream(
                Path.Combine(folder, ".lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
            var everywhere = new EnumerationOptions
            {
                RecurseSubdirectories = true,
                // No deeper: what a killed run left inside a result is the way back to the earlier files.
                MaxRecursionDepth = 1,
                AttributesToSkip = FileAttributes.ReparsePoint,
            };
            Array.ForEach(Directory.GetFiles(folder, ".foci-*.partial", everywhere), File.Delete);
            Array.ForEach(Directory.GetDirectories(folder, ".foci-*.partial", everywhere), partial =>
                Directory.Delete(partial, recursive: true)
            );
            return claim;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            claim?.Dispose();
            throw new InputException(
                $"Cannot take {folder}: {failure.Message} If another run is at work on this participant, wait for it.",
                failure
            );
        }
    }

    private string Beside(BidsRecording recording, string ending) =>
        Path.Combine(Root, recording.Folder, $"{recording.Name.Stem}_{ending}");
}

internal readonly record struct ColumnMeaning(string Name, string Meaning);
