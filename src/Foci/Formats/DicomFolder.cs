using Foci.Formats.Dicom;
using Foci.Formats.Nifti;
using Foci.Geometry;

namespace Foci.Formats;

/// <param name="IsWhole">Whether every file could be converted.</param>
internal sealed record ConvertedFolder(DicomSeries[] Series, bool IsWhole);

/// <summary>An MRI as a hospital hands it out: a folder of DICOM files, read through dcm2niix.</summary>
internal static class DicomFolder
{
    /// <summary>dcm2niix's patterns for the names of its images.</summary>
    public const string ByNumber = "%s";
    public const string ByUid = "%j";

    /// <summary>How many levels of folders are searched.</summary>
    public const int Depth = 9;

    /// <summary>Whether a file is DICOM, by the mark after its preamble.</summary>
    public static bool Starts(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= 132 && bytes[128..132].SequenceEqual("DICM"u8);

    /// <param name="series">A series number. Null for the only image, or else the only T1 of the whole head.</param>
    public static Volume<Mri> ReadT1(string path, string? series = null, RunLog? log = null) =>
        WithImages(path, ByNumber, log, converted =>
        {
            DicomSeries chosen = Choose(converted.Series, series, path, log);
            if (!converted.IsWhole)
            {
                log?.Warn(
                    "dcm2niix could not convert every file of the DICOM folder. Check that the image in the report is whole."
                );
            }

            if (chosen.IsResampled)
            {
                log?.Warn(
                    $"The slices of DICOM series {chosen.Id} are tilted or unevenly spaced, and were resampled. If some are missing, copy the folder again."
                );
            }

            return NiftiFile.Read(chosen.ImagePath, log);
        });

    /// <summary>Converts every series of the folder. The images last until <paramref name="use"/> returns.</summary>
    /// <param name="naming"><see cref="ByNumber"/> or <see cref="ByUid"/>: what each series' Id is.</param>
    public static T WithImages<T>(string path, string naming, RunLog? log, Func<ConvertedFolder, T> use)
    {
        // The folder is readable by its owner alone, and holds the patient's face only until this returns.
        DirectoryInfo scratch = Scratch();
        try
        {
            log?.Progress("Converting DICOM", 0);
            ConvertedFolder converted = Convert(path, naming, scratch);
            log?.Progress("Converting DICOM", 1);
            return use(converted);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static ConvertedFolder Convert(string path, string naming, DirectoryInfo scratch)
    {
        // No stored defaults, a sidecar without the patient's name, and no compression.
        string[] settings = $"-g i -b y -ba y -z n -d {Depth} -f {naming}".Split(' ');
        (int status, string output, _) = ExternalProgram.Run(
            "dcm2niix",
            [.. settings, "-o", scratch.FullName, Path.GetFullPath(path)],
            $"{path} is a folder, and reading DICOM needs dcm2niix. Install it ('sudo apt install dcm2niix', 'brew install dcm2niix' or 'conda install -c conda-forge dcm2niix'), or give a NIfTI file."
        );
        FileInfo[] images = scratch.GetFiles("*.nii");
        var versions = images.Select(image => DicomSeries.FromImage(image.FullName)).OfType<DicomSeries>();
        var distinct = versions.GroupBy(
            found => found.Id,
            (_, ofOne) => ofOne.MaxBy(version => version.ImagePath.Length)!
        );
        static int Digits(DicomSeries found) => found.Id.TakeWhile(char.IsAsciiDigit).Count();
        DicomSeries[] all = [.. distinct.OrderBy(Digits).ThenBy(found => found.Id, StringComparer.Ordinal)];
        if (all.Length == 0)
        {
            string? cause = output
                .Split('\n')
                .LastOrDefault(line => line.StartsWith("Error", StringComparison.Ordinal));
            throw new InputException(
                $"dcm2niix found no image in {path} ({cause?.Trim() ?? $"exit status {status}"}). Give the folder of the DICOM files, or a NIfTI file."
            );
        }

        return new(all, IsWhole: status == 0);
    }

    private static DirectoryInfo Scratch()
    {
        try
        {
            return Directory.CreateTempSubdirectory("foci-dicom-");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"Cannot write to {Path.GetTempPath()}, where DICOM is converted: {failure.Message} Set TMPDIR to another folder.",
                failure
            );
        }
    }

    private static DicomSeries[] Fitting(DicomSeries[] all, string? series)
    {
        if (series is not null)
        {
            string id = series.TrimStart('0').PadLeft(1, '0');
            return Array.FindAll(all, found => found.Id.Equals(id, StringComparison.OrdinalIgnoreCase));
        }

        return all.Length == 1 ? all : Array.FindAll(all, found => found.IsWholeHead && found.IsNamedT1);
    }

    private static DicomSeries Choose(DicomSeries[] all, string? series, string path, RunLog? log)
    {
        if (Fitting(all, series) is not [DicomSeries chosen])
        {
            string problem = series is null
                ? $"{path} holds {all.Length} series, and no single one is plainly the T1"
                : $"{path} has no series {series}";
            throw new InputException($"{problem}. Choose with --series from: {string.Join<DicomSeries>("; ", all)}.");
        }

        // Warnings go into the results, so they quote no text from the headers.
        if (series is null && all.Length > 1)
        {
            log?.Warn(
                $"Of the DICOM series {string.Join(", ", all.Select(found => $"{found.Id} ({found.Size})"))}, {chosen.Id} is the only T1 of the whole head and was used. Pass --series for another."
            );
        }

        if (chosen.Modality != "MR" || chosen.IsNamedOtherwise)
        {
            log?.Warn(
                $"By its header, DICOM series {chosen.Id} is not a T1-weighted MRI. A head built from it may be wrong."
            );
        }

        return chosen;
    }
}
