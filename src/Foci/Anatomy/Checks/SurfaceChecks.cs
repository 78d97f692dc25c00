using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Anatomy.Checks;

/// <summary>Checks that imported head surfaces are closed, nested and of a size that heads have.</summary>
internal static class SurfaceChecks
{
    private const double Touching = 0.0001;
    private const double MendedGap = 0.0015;
    private const double LargestMend = 0.015;

    /// <param name="repair">Whether holes and crossings are mended, and not refused.</param>
    public static HeadAnatomy Check(HeadAnatomy head, bool repair, RunLog? log)
    {
        Mesh<Mri> inner = MeshClosure.Check(head.InnerSkull, "inner skull", repair, log);
        Mesh<Mri>? outer = head.OuterSkull is null
            ? null
            : MeshClosure.Check(head.OuterSkull, "outer skull", repair, log);
        Mesh<Mri>? scalp = head.Scalp is null ? null : MeshClosure.Check(head.Scalp, "scalp", repair, log);
        CheckVolume(inner, log);

        // From the outside in, because the scalp is the surface that an MRI shows best.
        outer = outer is null || scalp is null ? outer : Nested(outer, "outer skull", scalp, "scalp", repair, log);
        inner = (outer ?? scalp) is { } around
            ? Nested(inner, "inner skull", around, outer is null ? "scalp" : "outer skull", repair, log)
            : inner;
        if (outer is not null)
        {
            CheckThickness(inner, outer, "skull", log);
            if (scalp is not null)
            {
                CheckThickness(outer, scalp, "scalp", log);
            }
        }

        return head with
        {
            InnerSkull = inner,
            OuterSkull = outer,
            Scalp = scalp,
        };
    }

    /// <summary>Warns unless the image is brighter just under the scalp than just over it, as it is when both are of one head and in one frame.</summary>
    public static void CheckAgainstImage(Mesh<Mri>? scalp, Volume<Mri> image, RunLog? log)
    {
        if (scalp is null)
        {
            return;
        }

        double level = Point.Mean(scalp.Vertices).Offset.Z;
        (Point<Mri> At, Vec3 Out)[] vault =
        [
            .. scalp.Vertices.Zip(scalp.VertexNormals()).Where(vertex => vertex.First.Offset.Z > level),
        ];
        double Brightest(Point<Mri> at, Vec3 along, int from) =>
            Enumerable.Range(from, 4).Max(step => image.Sample(at + (0.002 * step * along)));
        double agreeing =
            vault.Count(vertex => Brightest(vertex.At, -vertex.Out, 0) > 2 * Brightest(vertex.At, vertex.Out, 3))
            / (double)vault.Length;
        if (agreeing < 0.7)
        {
            log?.Warn(
                Invariant(
                    $"Only {100 * agreeing:F0}% of the scalp surface follows the skin in the T1. Check that the surfaces were made from this image: MRI and MNI coordinates depend on it."
                )
            );
        }
    }

    /// <summary>A place in words and numbers, such as "at the upper left, near (-60.1, 2.0, 55.3) mm".</summary>
    public static string Place<TFrame>(Point<TFrame> point, Point<TFrame> center)
        where TFrame : IFrame
    {
        Vec3 toward = (point - center).Unit;
        static string? Word(double part, string negative, string positive) =>
            Math.Abs(part) < 0.4 ? null
            : part < 0 ? negative
            : positive;
        string words = string.Join(
            ' ',
            (
                (string?[])
                    [Word(toward.Z, "bottom", "top"), Word(toward.X, "left", "right"), Word(toward.Y, "back", "front")]
            ).OfType<string>()
        );
        return $"at the {(words.Length > 0 ? words : "centre")}, near {point}";
    }

    public static string Place(Point<Mri> point, Mesh<Mri> surface) => Place(point, Point.Mean(surface.Vertices));

    private static void CheckVolume(Mesh<Mri> inner, RunLog? log)
    {
        double litres = 1000 * inner.SignedVolume;
        if (litres is < 0.15 or > 5)
        {
            throw new InputException(
                Invariant(
                    $"The inner skull holds {litres:G3} litres, which is no human head. Check the surfaces and their units."
                )
            );
        }

        if (litres is < 0.9 or > 2.3)
        {
            log?.Warn(
                Invariant(
                    $"The inner skull holds {litres:F2} litres, where an adult's holds 1.1 to 2. Unless this is a young child, look at the surfaces on the MRI."
                )
            );
        }
    }

    // Only over the vault: at the base, the surfaces of a boundary model are not meant to follow the bone.
    private static void CheckThickness(Mesh<Mri> inside, Mesh<Mri> outside, string tissue, RunLog? log)
    {
        var index = new SurfaceIndex<Mri>(outside);
        double level = Point.Mean(inside.Vertices).Offset.Z;
        (Point<Mri> At, double Mm)[] vault =
        [
            .. inside
                .Vertices.Where(vertex => vertex.Offset.Z >= level)
                .Select(vertex => (At: vertex, Mm: index.Closest(vertex).Position.DistanceTo(vertex).Millimeters))
                .OrderBy(sample => sample.Mm),
        ];
        (Point<Mri> At, double Mm)? odd =
            vault[vault.Length / 2].Mm < 2 || vault[0].Mm < 0.5 ? vault[0]
            : vault[vault.Length / 2].Mm > 14 || vault[^1].Mm > 25 ? vault[^1]
            : null;
        if (odd is var (at, millimeters))
        {
            log?.Warn(
                Invariant(
                    $"The {tissue} is {millimeters:F1} mm thick {Place(at, inside)}, and typically {vault[vault.Length / 2].Mm:F1} mm. Look at the surfaces on the MRI."
                )
            );
        }
    }

    private static Mesh<Mri> Nested(
        Mesh<Mri> inside,
        string insideName,
        Mesh<Mri> outside,
        string outsideName,
        bool repair,
        RunLog? log
    )
    {
        var around = new SurfaceIndex<Mri>(outside);
        double[] excess = Excess(inside, around, Touching);
        if (excess.Max() <= 0)
        {
            return inside;
        }

        string finding = Invariant(
            $"The {insideName} touches or crosses the {outsideName} at {excess.Count(by => by > 0)} vertices, by up to {1000 * excess.Max():F1} mm {Place(inside.Vertices[Array.IndexOf(excess, excess.Max())], inside)}"
        );
        if (!repair || excess.Max() > LargestMend)
        {
            throw new InputException(
                excess.Max() > LargestMend
                    ? $"{finding}. That is too far to mend: check that the surfaces are of one head and in one frame, or pass the T1 as --mri alone."
                    : $"{finding}. Pass --repair-surfaces to move it inward there."
            );
        }

        // Moving toward the middle, and not along normals, cannot fold a surface that is seen whole from there.
        Point<Mri> middle = Point.Mean(inside.Vertices);
        for (int round = 0; round < 30; round++)
        {
            double[] by = Excess(inside, around, MendedGap);
            if (by.Max() < 0.1 * MendedGap)
            {
                log?.Warn($"{finding}. It was moved inward there.");
                return inside;
            }

            inside = new(
                [
                    .. inside.Vertices.Select(
                        (vertex, index) => vertex + (Math.Max(0, by[index]) * (middle - vertex).Unit)
                    ),
                ],
                inside.Triangles
            );
        }

        throw new InputException(
            $"{finding}, and could not be mended. Make the surfaces again, or pass the T1 as --mri alone."
        );
    }

    /// <summary>How far each vertex must go in to keep the gap. A dent of the outer surface counts against the triangle that it pierces.</summary>
    private static double[] Excess(Mesh<Mri> inside, SurfaceIndex<Mri> outside, double gap)
    {
        double[] excess = Workers.Map(inside.Vertices.Count, vertex => gap - outside.Depth(inside.Vertices[vertex]));
        var index = new SurfaceIndex<Mri>(inside);
        foreach (Point<Mri> vertex in outside.Mesh.Vertices)
        {
            if (gap + index.Depth(vertex) is > 0 and var by)
            {
                (int a, int b, int c) = inside.Triangles[index.Closest(vertex).Triangle];
                (excess[a], excess[b], excess[c]) = (
                    Math.Max(excess[a], by),
                    Math.Max(excess[b], by),
                    Math.Max(excess[c], by)
                );
            }
        }

        return excess;
    }
}
