namespace Foci.Geometry;

/// <summary>Points sorted into cubes, to find those within a set reach of a place.</summary>
internal sealed class PointBins
{
    private const int CubesAround = 27;
    private const int OwnCube = 13;

    private readonly Dictionary<(int X, int Y, int Z), List<Point<Head>>> bins = [];
    private readonly double reach;

    public PointBins(IEnumerable<Point<Head>> points, double reach)
    {
        this.reach = reach;
        foreach (Point<Head> point in points)
        {
            Add(point);
        }
    }

    public void Add(Point<Head> point)
    {
        var cube = BinOf(point);
        bins.TryAdd(cube, []);
        bins[cube].Add(point);
    }

    public bool AnyNear(Point<Head> place)
    {
        (int x, int y, int z) = BinOf(place);

        // Starts at the place's own cube, which usually settles it.
        for (int step = OwnCube; step < OwnCube + CubesAround; step++)
        {
            int alongX = (step % 3) - 1;
            int alongY = (step / 3 % 3) - 1;
            int alongZ = (step / 9 % 3) - 1;
            var cube = (x + alongX, y + alongY, z + alongZ);
            if (bins.TryGetValue(cube, out var bin) && bin.Exists(point => (point - place).Norm <= reach))
            {
                return true;
            }
        }

        return false;
    }

    private (int X, int Y, int Z) BinOf(Point<Head> point)
    {
        Vec3 at = point.Offset;
        return (BinAlong(at.X), BinAlong(at.Y), BinAlong(at.Z));
    }

    private int BinAlong(double coordinate) => (int)Math.Floor(coordinate / reach);
}
