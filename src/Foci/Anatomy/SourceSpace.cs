using Foci.Geometry;

namespace Foci.Anatomy;

/// <summary>A grid's lattice, along the MRI's axes if there is one, and each source point's index in it.</summary>
internal readonly record struct GridCells(Lattice<Head> Lattice, int[] Indices);

/// <summary>The places where a source is looked for.</summary>
/// <param name="Spacing">The usual distance from a point to the next.</param>
public sealed partial record SourceSpace(IReadOnlyList<Point<Head>> Points, Length Spacing)
{
    // In spacings: a little over a cube's diagonal.
    private const double NeighborReach = 1.8;

    /// <summary>A unit vector for each point where orientations are fixed; null where they are free.</summary>
    public IReadOnlyList<Vec3>? Orientations { get; init; }

    /// <summary>Over <see cref="Points"/>, where those are a surface.</summary>
    public IReadOnlyList<Triangle>? Triangles { get; init; }

    /// <summary>Whether the points stand for all the cortex that an atlas knows, so that a source may be any patch of it.</summary>
    internal bool IsCortex { get; init; }

    /// <summary>Null unless the points are a grid.</summary>
    internal GridCells? Cells { get; init; }

    /// <summary>For each point, those next to it: along the edges of a surface, else up to 26 within a grid's diagonal.</summary>
    internal int[][] Neighbors()
    {
        if (Triangles is not null)
        {
            return new Mesh<Head>(Points, Triangles).Neighbors();
        }

        double reach = NeighborReach * Spacing.Meters;
        int BinAlong(double coordinate) => (int)Math.Floor(coordinate / reach);
        (int X, int Y, int Z) BinOf(int point)
        {
            Vec3 at = Points[point].Offset;
            return (BinAlong(at.X), BinAlong(at.Y), BinAlong(at.Z));
        }
        var bins = Enumerable.Range(0, Points.Count).ToLookup(BinOf);
        return Numerics.Workers.Map(Points.Count, point =>
        {
            (int x, int y, int z) = BinOf(point);
            IEnumerable<int> BinAround(int step)
            {
                int alongX = (step % 3) - 1;
                int alongY = (step / 3 % 3) - 1;
                int alongZ = (step / 9) - 1;
                return bins[(x + alongX, y + alongY, z + alongZ)];
            }

            // The point's own bin and the 26 that touch it.
            return Enumerable
                .Range(0, 27)
                .SelectMany(BinAround)
                .Where(other => other != point && (Points[other] - Points[point]).Norm <= reach)
                .Order()
                .ToArray();
        });
    }

    /// <summary>The points whose value is above zero and above that of every neighbour, highest first.</summary>
    public int[] LocalMaxima(IReadOnlyList<double> values)
    {
        int[][] neighbors = Neighbors();
        bool Beats(int point, int other) =>
            values[point] > values[other] || (values[point] == values[other] && point < other);
        return
        [
            .. Enumerable
                .Range(0, Points.Count)
                .Where(point => values[point] > 0 && neighbors[point].All(other => Beats(point, other)))
                .OrderByDescending(point => values[point]),
        ];
    }
}
