using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>What anatomy says of each source point (Phillips 2002): how much grey matter it has, which way it faces, and what it joins.</summary>
public sealed class CorticalSheet
{
    private const double LeastDensity = 0.4;
    private const double TraceOfGrey = 0.05;
    private const double LongestPath = 0.030;

    private CorticalSheet(SourceSpace sources, double[] density, SheetLink[][] links)
    {
        Sources = sources;
        Density = density;
        Links = links;
    }

    /// <summary>The points with their orientations.</summary>
    public SourceSpace Sources { get; }

    internal double[] Density { get; }

    /// <summary>For each point, the connected neighbours and the lengths of the paths to them.</summary>
    internal SheetLink[][] Links { get; }

    /// <summary>The paper's source space: the grid points whose cells are over 40% grey matter.</summary>
    public static SourceSpace Grid(PlacedHead head, Length spacing)
    {
        Volume<Mri> grey = Tissues(head).Grey;
        return SourceSpace
            .GreyMatterGrid(head, spacing)
            .Where(point => MeanOverCell(grey, InMri(head, point), spacing.Meters) > LeastDensity);
    }

    /// <summary>Points keep the orientations that they have. On a surface, all are grey matter and joined along its edges.</summary>
    public static CorticalSheet Of(PlacedHead head, SourceSpace sources)
    {
        int[][] neighbors = sources.Neighbors();
        bool isSurface = sources.Triangles is not null;
        Point<Mri>[] points = [.. sources.Points.Select(point => InMri(head, point))];
        Transform<Head, Mri> toMri = head.HeadToMri ?? Transform.Identity<Head, Mri>();
        double cell = Math.Clamp(sources.Spacing.Meters, 0.002, 0.010);
        WhiteMatterField? field =
            isSurface && sources.Orientations is not null
                ? null
                : new(Tissues(head).White, Tissues(head).Grey, new(cell), points);
        Vec3 Outward(int point) => field!.Descent(points[point]) is { Norm: > 0 } descent ? descent.Unit : Vec3.UnitZ;
        Vec3 Normal(int point) => sources.Orientations is { } given ? toMri.Apply(given[point]) : Outward(point);
        Vec3[] normals = Workers.Map(points.Length, Normal);
        double[] density = Workers.Map(points.Length, point =>
            isSurface ? 1 : MeanOverCell(Tissues(head).Grey, points[point], cell)
        );
        if (!density.Any(value => value > TraceOfGrey))
        {
            throw new InputException(
                "ibf: no source point lies in grey matter. Check --points, and that they are in head millimetres."
            );
        }

        bool Continues(int from, int to) => field!.Extrapolated(points[from], points[to]).Dot(normals[to]) > 0;
        SheetLink Link(int from, int to)
        {
            double length = (points[to] - points[from]).Norm * ArcOverChord(normals[from].Dot(normals[to]));
            return new(to, Math.Round(length, 6));
        }

        SheetLink[] LinksOf(int point) =>
            [
                .. neighbors[point]
                    .Where(other => isSurface || (Continues(point, other) && Continues(other, point)))
                    .Select(other => Link(point, other)),
            ];
        Transform<Mri, Head> toHead = toMri.Inverse();
        return new(
            sources with
            {
                Orientations = sources.Orientations ?? [.. normals.Select(toHead.Apply)],
            },
            density,
            Workers.Map(points.Length, LinksOf)
        );
    }

    /// <summary>The points within a distance along the sheet, in metres, nearest first and the point itself included. 30 mm is the limit.</summary>
    public IReadOnlyList<(int Point, double Length)> Within(int point, Length reach)
    {
        double longest = Math.Min(reach.Meters, LongestPath);
        Dictionary<int, double> shortest = new() { [point] = 0 };
        var front = new PriorityQueue<int, double>([(point, 0.0)]);
        List<(int, double)> found = [];
        while (front.TryDequeue(out int at, out double length))
        {
            if (length > shortest[at])
            {
                continue;
            }

            found.Add((at, length));
            foreach ((int next, double step) in Links[at])
            {
                if (
                    length + step <= longest
                    && (!shortest.TryGetValue(next, out double known) || length + step < known)
                )
                {
                    shortest[next] = length + step;
                    front.Enqueue(next, length + step);
                }
            }
        }

        return found;
    }

    /// <summary>The points that one step along the sheet reaches.</summary>
    public IEnumerable<int> Joined(int point) => Links[point].Select(link => link.Point);

    /// <summary>The length of a parabola whose normal turns by an angle with this cosine, over the distance between its ends.</summary>
    internal static double ArcOverChord(double cosine)
    {
        double slope = Math.Sqrt(Math.Max(1 - cosine, 1e-12) / Math.Max(1 + cosine, 1e-12));
        return (Math.Sqrt(1 + (slope * slope)) + (Math.Asinh(slope) / slope)) / 2;
    }

    // Rounded to a micrometre, so that a head's basis is found in the cache whatever the coregistration.
    private static Point<Mri> InMri(PlacedHead head, Point<Head> point)
    {
        Vec3 at = head.HeadToMri?.Apply(point).Offset ?? point.Offset;
        return new(Math.Round(at.X, 6), Math.Round(at.Y, 6), Math.Round(at.Z, 6));
    }

    private static (Volume<Mri> Grey, Volume<Mri> White) Tissues(PlacedHead head) =>
        head.Anatomy is { GreyMatter: { } grey, WhiteMatter: { } white }
            ? (grey, white)
            : throw new InputException(
                "ibf needs images of grey and white matter, and this head has none. Pass --head template, --mri, or a folder from 'foci head'."
            );

    private static double MeanOverCell(Volume<Mri> image, Point<Mri> center, double side)
    {
        double sum = 0;
        for (int sample = 0; sample < 64; sample++)
        {
            sum += image.Sample(
                center + (side / 4 * new Vec3((sample % 4) - 1.5, (sample / 4 % 4) - 1.5, (sample / 16) - 1.5))
            );
        }

        return sum / 64;
    }
}

/// <param name="Length">Of the path to that neighbour, in metres.</param>
internal readonly record struct SheetLink(int Point, double Length);
