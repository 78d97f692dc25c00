using System.Text.Json;
using System.Text.RegularExpressions;
using Foci.Formats.Nifti;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Formats.Dicom;

/// <summary>One series as dcm2niix converted it.</summary>
/// <param name="Id">The series number, with dcm2niix's suffix where one number has several images.</param>
internal sealed partial record DicomSeries(
    string Id,
    string ImagePath,
    string Modality,
    string Description,
    Lattice<Mri> Lattice,
    double Frames
)
{
    /// <summary>Whether it spans a head in slices thin enough to find the skull in.</summary>
    public bool IsWholeHead =>
        Modality == "MR"
        && Frames == 1
        && Spacing.Max() <= 0.0031
        && Spacing.Zip((int[])[Lattice.SizeX, Lattice.SizeY, Lattice.SizeZ], (step, count) => step * count).Min()
            >= 0.11;

    public bool IsNamedT1 => T1Words().IsMatch(Description) && !IsNamedOtherwise;

    public bool IsNamedOtherwise => OtherWords().IsMatch(Description);

    /// <summary>Whether dcm2niix had to resample it, because its slices are tilted or unevenly spaced.</summary>
    public bool IsResampled => Resampling().IsMatch(Path.GetFileNameWithoutExtension(ImagePath));

    public string Size =>
        Invariant($"{Lattice.SizeX}x{Lattice.SizeY}x{Lattice.SizeZ}{(Frames > 1 ? $"x{Frames}" : "")}");

    private double[] Spacing =>
        [Lattice.VoxelToWorld.XAxis.Norm, Lattice.VoxelToWorld.YAxis.Norm, Lattice.VoxelToWorld.ZAxis.Norm];

    /// <summary>Null for an image that has no place in the scanner, such as a screen capture.</summary>
    public static DicomSeries? FromImage(string image)
    {
        string id = Resampling().Replace(Path.GetFileNameWithoutExtension(image), "");
        try
        {
            using var sidecar = JsonDocument.Parse(
                TextFile.ReadText(Path.Combine(Path.GetDirectoryName(image)!, $"{id}.json"))
            );
            string? Text(string key) =>
                sidecar.RootElement.TryGetProperty(key, out JsonElement value) ? value.ToString() : null;
            string modality = Text("Modality") ?? "MR";
            string description = Text("SeriesDescription") ?? Text("ProtocolName") ?? "";
            return ImageStream.Read(image, stream =>
            {
                var header = new NiftiHeader(stream);
                return new DicomSeries(id, image, modality, description, header.Lattice(null), header.Frames);
            });
        }
        catch (Exception failure) when (failure is InputException or JsonException)
        {
            return null;
        }
    }

    public override string ToString() => $"{Id} ({Modality} '{TextTable.Shortened(Description)}', {Size})";

    [GeneratedRegex(
        "(?<![a-z])[se]?t1|mp-?_?rage|spgr|bravo|tfe|tfl",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex T1Words();

    [GeneratedRegex(
        "(?<![a-z])(?:[se]?t2|pd|dwi|dti|swi|tof|dir)(?![a-z]{2})|flair|dark.?fluid",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OtherWords();

    [GeneratedRegex("(?:_Tilt|_Eq)+(?:_[0-9]+)?$")]
    private static partial Regex Resampling();
}
