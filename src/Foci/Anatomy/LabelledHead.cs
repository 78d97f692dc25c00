using Foci.Anatomy.Checks;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Anatomy;

/// <summary>A head from a segmentation that is numbered as SimNIBS numbers its tissues.</summary>
internal sealed class LabelledHead
{
    private const double ThinnestLayer = 0.001;
    private const double ThickestSkull = 0.03;
    private const double LongestRay = 0.2;

    // Nerves and the spinal cord leave every skull below the middle of the brain. This is the sine of the elevation.
    private const double HighestNaturalOpening = -0.1;

    // 6 is the eyes, 7 and 8 are compact and spongy bone, 9 is blood and 10 is muscle.
    private static readonly Tissue[] Tissues =
    [
        Tissue.Air,
        Tissue.White,
        Tissue.Grey,
        Tissue.Csf,
        Tissue.Skull,
        Tissue.Scalp,
        Tissue.Scalp,
        Tissue.Skull,
        Tissue.Skull,
        Tissue.Blood,
        Tissue.Scalp,
    ];

    private readonly Volume<Mri> labels;
    private readonly Point<Mri> center;

    private LabelledHead(Volume<Mri> labels)
    {
        this.labels = labels;
        static bool IsNoLabel(float value) => !float.IsInteger(value) || value < 0 || value >= Tissues.Length;
        int odd = Array.FindIndex(labels.Values, IsNoLabel);
        if (odd >= 0)
        {
            throw new InputException(
                Invariant(
                    $"The image given as --head has the value {labels.Values[odd]:G4}, which is no tissue label. Pass a T1 as --mri, or number the tissues 1 white matter, 2 grey, 3 CSF, 4 skull and 5 scalp."
                )
            );
        }

        var present = labels.Values.Distinct().Select(value => Tissues[(int)value]).ToHashSet();
        if (!present.IsSupersetOf([Tissue.Grey, Tissue.Skull, Tissue.Scalp]))
        {
            throw new InputException(
                "The label volume lacks grey matter, skull or scalp. Number the tissues 1 white matter, 2 grey (or the whole brain), 3 CSF, 4 skull and 5 scalp."
            );
        }

        HasCsf = present.Contains(Tissue.Csf);
        center = Point.Mean([
            .. Enumerable
                .Range(0, labels.Values.Length)
                .Where(voxel => TissueOf(voxel) is Tissue.Grey or Tissue.White)
                .Select(labels.Lattice.CenterOf),
        ]);
    }

    private enum Tissue
    {
        Air,
        White,
        Grey,
        Csf,
        Blood,
        Skull,
        Scalp,
    }

    private bool HasCsf { get; }

    /// <param name="defect">Not zero where the skull is known to be open.</param>
    public static HeadAnatomy From(Volume<Mri> labels, Volume<Mri>? defect, RunLog? log)
    {
        var head = new LabelledHead(labels);
        head.CheckForLeaks(defect, log);
        return head.Build();
    }

    private Tissue TissueOf(int voxel) => Tissues[(int)labels.Values[voxel]];

    private void CheckForLeaks(Volume<Mri>? defect, RunLog? log)
    {
        bool Leaks(int voxel)
        {
            (int x, int y, int z) = labels.Lattice.CellOf(voxel);
            bool Scalp(int dx, int dy, int dz) => Tissues[(int)labels[x + dx, y + dy, z + dz]] == Tissue.Scalp;
            return Scalp(1, 0, 0)
                || Scalp(-1, 0, 0)
                || Scalp(0, 1, 0)
                || Scalp(0, -1, 0)
                || Scalp(0, 0, 1)
                || Scalp(0, 0, -1);
        }

        // A cube of five by five by five places, 2 mm apart.
        static Vec3 Nearby(int step)
        {
            int x = (step % 5) - 2;
            int y = (step / 5 % 5) - 2;
            int z = (step / 25) - 2;
            return 0.002 * new Vec3(x, y, z);
        }

        bool IsMarked(Point<Mri> point) =>
            defect is not null && Enumerable.Range(0, 125).Any(step => defect.Nearest(point + Nearby(step)) != 0);
        Point<Mri>[] leaks =
        [
            .. Enumerable
                .Range(0, labels.Values.Length)
                .Where(voxel => TissueOf(voxel) is Tissue.White or Tissue.Grey or Tissue.Csf && Leaks(voxel))
                .Select(labels.Lattice.CenterOf)
                .Where(point => !IsMarked(point))
                .OrderByDescending(point => point.Offset.Z),
        ];

        if (leaks is [var highest, ..])
        {
            string finding = Invariant(
                $"brain or CSF touches the scalp in {leaks.Length} voxels, the highest {SurfaceChecks.Place(highest, center)}"
            );
            if ((highest - center).Unit.Z > HighestNaturalOpening)
            {
                throw new InputException(
                    $"The skull leaks: {finding}. Close it in the label volume, or mark a real opening with --skull-defect and --model fem."
                );
            }

            log?.Warn($"The base of the skull is open in the label volume, and is closed in the model: {finding}.");
        }
    }

    private HeadAnatomy Build()
    {
        Mesh<Mri> unit = Icosphere.Of(new Sphere<Mri>(default, new(1)), 4);
        int[][] neighbors = unit.Neighbors();
        var rays = Workers.Map(unit.Vertices.Count, vertex => Walk(unit.Vertices[vertex].Offset));
        if (rays.Count(ray => double.IsNaN(ray.Inner)) > rays.Length / 2)
        {
            throw new InputException(
                "The skull of the label volume does not enclose the brain. Check that 4 is the skull and 5 the scalp."
            );
        }

        double[] inner = Smoothed([.. rays.Select(ray => ray.Inner)], neighbors);
        double[] skull = Smoothed([.. rays.Select(ray => ray.Skull)], neighbors);
        double[] outer = [.. inner.Zip(skull, (radius, thickness) => radius + Math.Max(thickness, ThinnestLayer))];
        double[] scalp =
        [
            .. Smoothed([.. rays.Select(ray => ray.Scalp)], neighbors)
                .Zip(outer, (radius, below) => Math.Max(radius, below + ThinnestLayer)),
        ];
        Mesh<Mri> Surface(double[] radii) =>
            new([.. unit.Vertices.Select((vertex, index) => center + (radii[index] * vertex.Offset))], unit.Triangles);
        Volume<Mri> Map(Func<Tissue, bool> test) =>
            new(labels.Lattice, Array.ConvertAll(labels.Values, value => test(Tissues[(int)value]) ? 1f : 0));

        // What is neither grey nor white counts as CSF, so without that label the grey must reach past the smoothed inner skull.
        return new("label volume", Surface(inner))
        {
            OuterSkull = Surface(outer),
            Scalp = Surface(scalp),
            GreyMatter = Map(tissue =>
                tissue == Tissue.Grey || (!HasCsf && tissue is not (Tissue.White or Tissue.Air))
            ),
            WhiteMatter = Map(tissue => tissue == Tissue.White),
        };
    }

    /// <summary>The radius of the inner skull and the skull's thickness, both NaN where the ray meets no bone, and the radius of the scalp.</summary>
    private (double Inner, double Skull, double Scalp) Walk(Vec3 direction)
    {
        const double Step = 0.0002;
        Tissue[] line =
        [
            .. Enumerable
                .Range(0, (int)(LongestRay / Step))
                .Select(step => Tissues[(int)labels.Nearest(center + ((step + 0.5) * Step * direction))]),
        ];
        int inner = Array.FindLastIndex(line, tissue => tissue is Tissue.Grey or Tissue.White) + 1;
        inner += line.Skip(inner).TakeWhile(tissue => tissue is Tissue.Csf or Tissue.Blood).Count();
        var underScalp = line.Skip(inner).TakeWhile(tissue => tissue != Tissue.Scalp);
        Tissue[] couldBeSkull = [.. underScalp.Take((int)(ThickestSkull / Step))];
        int bone = Array.LastIndexOf(couldBeSkull, Tissue.Skull) + 1;
        double scalp = Step * (Array.FindLastIndex(line, tissue => tissue != Tissue.Air) + 1);
        return bone > 0 && inner > 0 ? (Step * inner, Step * bone, scalp) : (double.NaN, double.NaN, scalp);
    }

    // Gaps are filled from their rims, and the steps of the voxels are evened out.
    private static double[] Smoothed(double[] values, int[][] neighbors)
    {
        // A vertex counts twice among its neighbours.
        double MeanAround(double value, int vertex)
        {
            var around = neighbors[vertex].Select(other => values[other]);
            var known = around.Concat([value, value]).Where(double.IsFinite);
            return known.DefaultIfEmpty(double.NaN).Average();
        }

        double Filled(double value, int vertex) => double.IsNaN(value) ? MeanAround(value, vertex) : value;
        while (values.Any(double.IsNaN))
        {
            values = [.. values.Select(Filled)];
        }

        return [.. values.Select(MeanAround)];
    }
}
