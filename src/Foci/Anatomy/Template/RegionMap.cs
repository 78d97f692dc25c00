using Foci.Anatomy.Imaging;
using Foci.Geometry;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Anatomy.Template;

/// <summary>The AAL regions (Tzourio-Mazoyer 2002) in plain words, with the brainstem added.</summary>
/// <param name="Labels">AAL's numbers, 1 to 116; odd is left up to 108.</param>
internal sealed record RegionMap(Volume<Mni> Labels)
{
    public const int Brainstem = 117;
    public const int Outer = 1;
    public const int Deep = 2;
    private const int LastCerebral = 90;
    private const int LastPaired = 108;
    private const int FarthestMm = 20;

    private static readonly string[] Cerebral =
    [
        "precentral gyrus",
        "superior frontal gyrus",
        "orbital part of the superior frontal gyrus",
        "middle frontal gyrus",
        "orbital part of the middle frontal gyrus",
        "opercular part of the inferior frontal gyrus",
        "triangular part of the inferior frontal gyrus",
        "orbital part of the inferior frontal gyrus",
        "Rolandic operculum",
        "supplementary motor area",
        "olfactory cortex",
        "medial superior frontal gyrus",
        "medial orbitofrontal cortex",
        "gyrus rectus",
        "insula",
        "anterior cingulate gyrus",
        "middle cingulate gyrus",
        "posterior cingulate gyrus",
        "hippocampus",
        "parahippocampal gyrus",
        "amygdala",
        "calcarine cortex",
        "cuneus",
        "lingual gyrus",
        "superior occipital gyrus",
        "middle occipital gyrus",
        "inferior occipital gyrus",
        "fusiform gyrus",
        "postcentral gyrus",
        "superior parietal lobule",
        "inferior parietal lobule",
        "supramarginal gyrus",
        "angular gyrus",
        "precuneus",
        "paracentral lobule",
        "caudate nucleus",
        "putamen",
        "pallidum",
        "thalamus",
        "transverse temporal gyrus",
        "superior temporal gyrus",
        "superior temporal pole",
        "middle temporal gyrus",
        "middle temporal pole",
        "inferior temporal gyrus",
    ];

    public static bool IsCortical(int label) => label is > 0 and <= LastCerebral && !IsNucleus(label);

    public static bool IsCerebellar(int label) => label is > LastCerebral and < Brainstem;

    /// <summary>The name of the nearest region, or null far from the brain.</summary>
    public string? NameAt(Point<Mni> point) =>
        NearestLabel(point) switch
        {
            0 => null,
            Brainstem => "brainstem",
            > LastPaired => "cerebellar vermis",
            var label =>
                $"{(label % 2 == 1 ? "left" : "right")} {(label > LastCerebral ? "cerebellum" : Cerebral[(label - 1) / 2])}",
        };

    /// <summary>
    /// For drawing the cortex: <see cref="Deep"/> for what lies within a hemisphere whatever its brightness (nuclei,
    /// ventricles), <see cref="Outer"/> for the rest of it; negative on the left, and zero outside the cerebrum.
    /// </summary>
    public Volume<Mni> Parts()
    {
        Lattice<Mni> lattice = Labels.Lattice.WithSpacing(2 * Mm);
        float[] labels = lattice.Fill(point => Labels.Nearest(point)).Values;
        Mask<Mni> Where(Func<int, bool> holds) => new(lattice, index => holds((int)labels[index]));
        float[] From(Func<int, bool> holds) => Where(holds).Distance().Values;
        float[] left = From(label => label <= LastCerebral && label % 2 == 1);
        float[] right = From(label => label is > 0 and <= LastCerebral && label % 2 == 0);
        float[] hind = From(label => label > LastCerebral);
        float[] cortex = From(IsCortical);
        float[] nuclei = From(IsNucleus);
        Mask<Mni> within = Where(label => label is > 0 and <= LastCerebral).Closed(14 * Mm).Filled();
        return lattice.Map(index =>
        {
            double x = lattice.CenterOf(index).Offset.X;
            bool deep = within[index] && (cortex[index] > 5 * Mm || nuclei[index] < cortex[index]);
            if (hind[index] <= Math.Min(left[index], right[index]))
            {
                return 0;
            }

            // Near the midline, cortex belongs to the hemisphere whose regions are nearer.
            int sideByPlace = x < Mm ? -1 : 1;
            int sideByRegion = Math.Sign(left[index] - right[index]);
            int side = Math.Abs(x) > 5 * Mm || deep ? sideByPlace : sideByRegion;
            return side * (deep ? Deep : Outer);
        });
    }

    private static bool IsNucleus(int label) => label is >= 71 and <= 78;

    private int NearestLabel(Point<Mni> point)
    {
        Vec3 at = Labels.Lattice.VoxelToWorld.Inverse().Apply(point).Offset;
        int label = (int)Labels.Nearest(point);
        double least = FarthestMm;
        for (int reach = 3; label == 0 && reach < 2 * FarthestMm; reach *= 2)
        {
            least = Math.Min(reach, FarthestMm);
            int side = (2 * reach) + 2;
            var cube = new Lattice<Mni>(side, side, side, Labels.Lattice.VoxelToWorld);
            for (int index = 0; index < cube.Count; index++)
            {
                (int x, int y, int z) = cube.CellOf(index);
                x = x + (int)at.X - reach;
                y = y + (int)at.Y - reach;
                z = z + (int)at.Z - reach;
                float found = Labels[x, y, z];
                double distance = found > 0 ? (new Vec3(x, y, z) - at).Norm : double.PositiveInfinity;
                if (distance < least)
                {
                    label = (int)found;
                    least = distance;
                }
            }
        }

        return label;
    }
}
