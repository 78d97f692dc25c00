using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Reports.Figures;
using Foci.Workflows;

namespace Foci.Reports.Exports;

/// <summary>
/// The MRI in square axial slices with the sources drawn into its grey values, since navigation systems take no colour.
/// Columns run to the patient's left, rows to the back and slices upward, as DICOM's own axes do.
/// </summary>
internal sealed class BurntImage
{
    /// <summary>Each mark is brighter than all tissue and text, so that a threshold makes an object of it.</summary>
    public const ushort BrightestTissue = 1000;
    public const ushort ExtentLevel = 1200;
    public const ushort RegionLevel = 1400;
    public const ushort SourceLevel = 1500;

    private const double Voxel = 0.001;
    private const int LeastSide = 256;
    private const int CrossArm = 4;

    /// <summary>From the inner skull to the tip of the nose and the ears, which a navigation system registers on.</summary>
    private const double FaceReach = 0.06;

    /// <summary>The extent is drawn where its probability is this share of its highest.</summary>
    private const float ExtentShare = 0.5f;

    /// <summary>The rows above the head that the caption has to itself.</summary>
    private const int LinePitch = PixelFont.Height + 3;
    private const int CaptionRows = 4 * LinePitch;
    private const int TextMargin = 3;

    private readonly ushort[] values;

    /// <summary>For each slice, the foci and episodes that it cuts.</summary>
    private readonly List<string>[] namesInSlice;

    public BurntImage(AnalysisResult result, Volume<Mri> t1)
    {
        PlacedHead head = result.Head;
        HeadAnatomy anatomy = head.Anatomy!;
        Lattice = AxialLattice(t1, anatomy.InnerSkull);
        values = Tissue(t1, anatomy.InnerSkull);
        namesInSlice = [.. Enumerable.Range(0, Lattice.SizeZ).Select(_ => new List<string>())];

        NamedSource[] sources = [.. SourcesOf(result)];
        foreach (NamedSource source in sources)
        {
            Draw(head, source);
        }

        for (int slice = 0; slice < Lattice.SizeZ; slice++)
        {
            WriteCaption(slice, anatomy.IsTemplate, Legend(sources));
        }
    }

    public Lattice<Mri> Lattice { get; }

    public ReadOnlySpan<ushort> Values => values;

    private int SliceArea => Lattice.SizeX * Lattice.SizeY;

    public ReadOnlySpan<ushort> Slice(int index) => values.AsSpan(index * SliceArea, SliceArea);

    private static IEnumerable<NamedSource> SourcesOf(AnalysisResult result)
    {
        IEnumerable<NamedSource> ofFoci =
            from focus in result.Foci
            from source in focus.Sources
            select new NamedSource(focus.Name, source);
        IEnumerable<NamedSource> ofEpisodes =
            from episode in result.Episodes
            from source in episode.Sources
            select new NamedSource(episode.Name, source);
        return ofFoci.Concat(ofEpisodes);
    }

    private static string Legend(NamedSource[] sources)
    {
        if (sources.Length == 0)
        {
            return "No source was found";
        }

        string legend = "+ Source";
        var regions = sources.Select(named => named.Source.Confidence).OfType<ConfidenceRegion>();
        if (regions.FirstOrDefault() is { } first)
        {
            legend += $"  Line: {Wording.Percent(first.Level)} region";
        }

        return sources.Any(named => named.Source.Extent is not null) ? $"{legend}  Fill: extent" : legend;
    }

    /// <summary>Over the head, as far as the scan reaches.</summary>
    private static Lattice<Mri> AxialLattice(Volume<Mri> t1, Mesh<Mri> innerSkull)
    {
        Lattice<Mri> scan = t1.Lattice;
        Point<Mri>[] corners =
        [
            .. from x in (int[])[0, scan.SizeX - 1]
            from y in (int[])[0, scan.SizeY - 1]
            from z in (int[])[0, scan.SizeZ - 1]
            select scan.CenterOf(scan.IndexOf(x, y, z)),
        ];
        Box withFace = Box.Around(innerSkull.Vertices).Grown(FaceReach);
        Box box = withFace.Within(Box.Around(corners));
        Lattice<Mri> tight = box.Lattice(Voxel);
        int side = Math.Max(LeastSide, Math.Max(tight.SizeX, tight.SizeY + CaptionRows));
        side += side % 2;

        // Whole millimetres keep the voxels of a scan that is already upright, and so its sharpness.
        static double Whole(double meters) => Voxel * Math.Round(meters / Voxel);
        double right = box.Center.Offset.X + (Voxel * side / 2);
        double front = box.Center.Offset.Y + (Voxel * (side + CaptionRows) / 2);
        var corner = new Vec3(Whole(right), Whole(front), Whole(box.Low.Z));
        Vec3 leftward = -Voxel * Vec3.UnitX;
        Vec3 backward = -Voxel * Vec3.UnitY;
        Vec3 upward = Voxel * Vec3.UnitZ;
        return new(side, side, tight.SizeZ, new(leftward, backward, upward, corner));
    }

    private ushort[] Tissue(Volume<Mri> t1, Mesh<Mri> innerSkull)
    {
        double white = HeadImage.White(t1, Box.Around(innerSkull.Vertices));
        float[] brightness = t1.Onto(Lattice).Stretched(0, white);
        return Array.ConvertAll(brightness, share => (ushort)(BrightestTissue * Math.Clamp(share, 0, 1)));
    }

    private void Draw(PlacedHead head, NamedSource named)
    {
        EstimatedSource source = named.Source;
        string name = $"{named.Name} {Findings.Side(head, source.Position)}";
        if (source.Extent is { } extent)
        {
            float least = Math.Max(float.Epsilon, ExtentShare * extent.Map.Values.Max());
            Mark(Inside(head.ToImage(extent.Map), least), ExtentLevel, name);
        }

        if (source.Confidence is { } region)
        {
            HashSet<int> inside = Inside(head.ToImage(region.Mask.Nonzero()), 0.5f);
            bool IsOnEdge(int voxel) => !Neighbors(voxel).All(inside.Contains);
            Mark(inside.Where(IsOnEdge), RegionLevel, name);
        }

        Mark(Cross(head.ToImage().Apply(source.Position)), SourceLevel, name);
    }

    private HashSet<int> Inside(Volume<Mri> map, float least)
    {
        var resampled = new Volume<Mri>(Lattice, map.Onto(Lattice));
        return [.. resampled.AtLeast(least).NonzeroVoxels()];
    }

    private int[] Neighbors(int voxel) =>
        [voxel - 1, voxel + 1, voxel - Lattice.SizeX, voxel + Lattice.SizeX, voxel - SliceArea, voxel + SliceArea];

    private IEnumerable<int> Cross(Point<Mri> center)
    {
        Vec3 middle = Lattice.VoxelToWorld.Inverse().Apply(center).Offset;
        foreach (Vec3 axis in (Vec3[])[Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ])
        {
            for (int step = -CrossArm; step <= CrossArm; step++)
            {
                Vec3 at = middle + (step * axis);
                int x = (int)Math.Round(at.X);
                int y = (int)Math.Round(at.Y);
                int z = (int)Math.Round(at.Z);
                if (Lattice.Holds(x, y, z))
                {
                    yield return Lattice.IndexOf(x, y, z);
                }
            }
        }
    }

    private void Mark(IEnumerable<int> voxels, ushort level, string name)
    {
        foreach (int voxel in voxels)
        {
            values[voxel] = Math.Max(values[voxel], level);
            List<string> names = namesInSlice[voxel / SliceArea];
            if (!names.Contains(name))
            {
                names.Add(name);
            }
        }
    }

    private void WriteCaption(int slice, bool isTemplate, string legend)
    {
        values.AsSpan(slice * SliceArea, CaptionRows * Lattice.SizeX).Clear();
        WriteLine(slice, 0, "For research only - read the Foci report");
        WriteLine(slice, 1, isTemplate ? "Template head, not the MRI of a patient" : "");
        WriteLine(slice, 2, legend);
        WriteLine(slice, 3, string.Join(", ", namesInSlice[slice]));
    }

    private void WriteLine(int slice, int line, string text)
    {
        const string More = "...";
        int room = (Lattice.SizeX - TextMargin) / PixelFont.Pitch;
        string shown = text.Length > room ? text[..(room - More.Length)] + More : text;
        int top = TextMargin + (line * LinePitch);
        for (int y = 0; y < PixelFont.Height; y++)
        {
            for (int x = 0; x < PixelFont.Pitch * shown.Length; x++)
            {
                if (PixelFont.IsInk(shown, x, y))
                {
                    values[Lattice.IndexOf(TextMargin + x, top + y, slice)] = BrightestTissue;
                }
            }
        }
    }

    private sealed record NamedSource(string Name, EstimatedSource Source);
}
