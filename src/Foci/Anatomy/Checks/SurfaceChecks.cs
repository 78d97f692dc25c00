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
    private const int MendingRounds = 30;

    // An inner skull outside the first range is refused, and one outside the second is warned of.
    private const double LeastLitres = 0.15;
    private const double MostLitres = 5;
    private const double LeastUsualLitres = 0.9;
    private const double MostUsualLitres = 2.3;

    // A skull or scalp is warned of if its median or any one thickness lies outside these.
    private const double ThinnestMedianMm = 2;
    private const double ThickestMedianMm = 14;
    private const double ThinnestMm = 0.5;
    private const double ThickestMm = 25;

    // A vertex follows the skin if it is this many times brighter under it than over it. This share of them should.
    private const double SkinContrast = 2;
    private const double LeastShareOnSkin = 0.7;

    // The part of a direction that must lie along an axis for that axis to be named.
    private const double LeastNamedPart = 0.4;

    /// <param name="repair">Whether holes and crossings are mended, and not refused.</param>
    public static HeadAnatomy Check(HeadAnatomy head, bool repair, RunLog? log)
    {
        Mesh<Mri>? Closed(Mesh<Mri>? mesh, string name) =>
            mesh is null ? null : MeshClosure.Check(mesh, name, repair, log);
        Mesh<Mri> inner = MeshClosure.Check(head.InnerSkull, "inner skull", repair, log);
        Mesh<Mri>? outer = Closed(head.OuterSkull, "outer skull");
        Mesh<Mri>? scalp = Closed(head.Scalp, "scalp");
        CheckVolume(inner, log);

        // From the outside in, because the scalp is the surface that an MRI shows best.
        if (outer is not null && scalp is not null)
        {
            outer = Nested(outer, "outer skull", scalp, "scalp", repair, log);
        }

        if ((outer ?? scalp) is { } around)
        {
            string aroundName = outer is null ? "scalp" : "outer skull";
            inner = Nested(inner, "inner skull", around, aroundName, repair, log);
        }

        // Only a head with an outer skull has layers to measure.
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
        bool FollowsSkin(Point<Mri> at, Vec3 outward)
        {
            double under = Brightest(at, -outward, from: 0);
            double over = Brightest(at, outward, from: 3);
            return under > SkinContrast * over;
        }

        double agreeing = vault.Count(vertex => FollowsSkin(vertex.At, vertex.Out)) / (double)vault.Length;
        if (agreeing < LeastShareOnSkin)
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
        static string? Word(double part, string negative, string positive)
        {
            if (Math.Abs(part) < LeastNamedPart)
            {
                return null;
            }

            return part < 0 ? negative : positive;
        }

        string? height = Word(toward.Z, "bottom", "top");
        string? side = Word(toward.X, "left", "right");
        string? depth = Word(toward.Y, "back", "front");
        string?[] parts = [height, side, depth];
        string words = string.Join(' ', parts.OfType<string>());
        return $"at the {(words.Length > 0 ? words : "centre")}, near {point}";
    }

    public static string Place(Point<Mri> point, Mesh<Mri> surface) => Place(point, Point.Mean(surface.Vertices));

    private static void CheckVolume(Mesh<Mri> inner, RunLog? log)
    {
        double litres = 1000 * inner.SignedVolume;
        if (litres is < LeastLitres or > MostLitres)
        {
            throw new InputException(
                Invariant(
                    $"The inner skull holds {litres:G3} litres, which is no human head. Check the surfaces and their units."
                )
            );
        }

        if (litres is < LeastUsualLitres or > MostUsualLitres)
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
        double medianMm = vault[vault.Length / 2].Mm;
        bool isThin = medianMm < ThinnestMedianMm || vault[0].Mm < ThinnestMm;
        bool isThick = medianMm > ThickestMedianMm || vault[^1].Mm > ThickestMm;
        if (isThin || isThick)
        {
            (Point<Mri> at, double millimeters) = isThin ? vault[0] : vault[^1];
            log?.Warn(
                Invariant(
                    $"The {tissue} is {millimeters:F1} mm thick {Place(at, inside)}, and typically {medianMm:F1} mm. Look at the surfaces on the MRI."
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
        double worst = excess.Max();
        if (worst <= 0)
        {
            return inside;
        }

        int crossing = excess.Count(by => by > 0);
        string where = Place(inside.Vertices[Array.IndexOf(excess, worst)], inside);
        string finding = Invariant(
            $"The {insideName} touches or crosses the {outsideName} at {crossing} vertices, by up to {1000 * worst:F1} mm {where}"
        );
        if (!repair || worst > LargestMend)
        {
            throw new InputException(
                worst > LargestMend
                    ? $"{finding}. That is too far to mend: check that the surfaces are of one head and in one frame, or pass the T1 as --mri alone."
                    : $"{finding}. Pass --repair-surfaces to move it inward there."
            );
        }

        // Moving toward the middle, and not along normals, cannot fold a surface that is seen whole from there.
        Point<Mri> middle = Point.Mean(inside.Vertices);
        for (int round = 0; round < MendingRounds; round++)
        {
            double[] by = Excess(inside, around, MendedGap);
            if (by.Max() < 0.1 * MendedGap)
            {
                log?.Warn($"{finding}. It was moved inward there.");
                return inside;
            }

            Point<Mri> Moved(Point<Mri> vertex, int index)
            {
                Vec3 inward = (middle - vertex).Unit;
                return vertex + (Math.Max(0, by[index]) * inward);
            }

            inside = new([.. inside.Vertices.Select(Moved)], inside.Triangles);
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
            double by = gap + index.Depth(vertex);
            if (by > 0)
            {
                Triangle pierced = inside.Triangles[index.Closest(vertex).Triangle];
                foreach (int corner in pierced.Corners())
                {
                    excess[corner] = Math.Max(excess[corner], by);
                }
            }
        }

        return excess;
    }
}
