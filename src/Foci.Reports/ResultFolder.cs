using Foci.Formats;
using Foci.Numerics;
using Foci.Reports.Exports;
using Foci.Reports.Html;
using Foci.Workflows;

namespace Foci.Reports;

/// <summary>The folder that <c>foci analyze</c> and <c>foci localize</c> write: report, result.json, spike lists and maps.</summary>
public static class ResultFolder
{
    internal const string ResultName = "result.json";
    internal const string ReportName = "report.html";

    /// <summary>Fails now, before the analysis, if the folder could not be written after it.</summary>
    /// <exception cref="InputException">The path cannot be written, or holds something that must not be replaced.</exception>
    public static void Check(string path, bool overwrite = false)
    {
        StagedOutput.CheckFolder(path, overwrite, ResultName);

        // A first page takes half a second to compile the template engine. An analysis starts on one core, so another does that meanwhile.
        if (Workers.Count > 1)
        {
            _ = Task.Run(ReportPage.WarmUp);
        }
    }

    /// <summary>Writes the folder whole or not at all.</summary>
    /// <param name="overwrite">Whether the files of an earlier result may be replaced. No other file ever is.</param>
    /// <exception cref="InputException">The path cannot be written, or holds something that must not be replaced.</exception>
    public static void Write(AnalysisResult result, string path, bool overwrite = false, RunLog? log = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        log?.Progress("Writing the report", 0);
        WebLibraries? libraries = WebLibraries.Load();
        if (libraries is null)
        {
            log?.Warn(ReportPage.NoLibraries);
            result = result with { Warnings = [.. result.Warnings.Append(ReportPage.NoLibraries).Distinct()] };
        }

        void Fill(string folder)
        {
            File.WriteAllText(Path.Combine(folder, ResultName), ResultJson.Serialize(result));
            SpikeFiles.Write(folder, result);
            Focus[] mapped = [.. result.Foci, .. result.Episodes.Select(episode => episode.Onset).OfType<Focus>()];
            Workers.For(mapped.Length, focus => FocusFiles.Write(folder, result.Head, mapped[focus]));
            WriteExports(folder, result);
            File.WriteAllText(Path.Combine(folder, ReportName), ReportPage.Html(result, libraries));
        }

        StagedOutput.WriteFolder(path, overwrite, ResultName, Fill, log);
        log?.Progress("Writing the report", 1);
    }

    private static void WriteExports(string folder, AnalysisResult result)
    {
        ExportPlan plan = result.Exports;
        if (plan.Options.Dicom)
        {
            DicomExport.Write(folder, result, plan.Origin);
        }

        if (plan.Options.Mne)
        {
            MneExport.Write(folder, result, plan.Conductivities);
        }
    }
}
