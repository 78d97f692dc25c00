using Foci.Numerics;

namespace Foci.Geometry;

internal static class SphereFit
{
    // Points whose thinnest extent is under this share of their widest count as flat.
    private const double LeastThickness = 0.12;

    /// <summary>The sphere nearest to the points, or null if they are too few or too flat to fix one.</summary>
    public static Sphere<TFrame>? Nearest<TFrame>(IReadOnlyList<Point<TFrame>> points)
        where TFrame : IFrame
    {
        if (points.Count < 4)
        {
            return null;
        }

        // |p − c|² = r² is linear in c once the points are centred on their mean.
        Point<TFrame> mean = Point.Mean(points);
        Vec3[] centred = [.. points.Select(point => point - mean)];
        var coordinates = Matrix.From(centred.Length, 3, (row, axis) => centred[row][axis]);
        var svd = ThinSvd.Decompose(coordinates);
        if (svd.Rank(LeastThickness) < 3)
        {
            return null;
        }

        double[] halfSquares = [.. centred.Select(offset => offset.Dot(offset) / 2)];
        double[] shift = svd.PseudoInverse(0).Times(halfSquares);
        Point<TFrame> center = mean + new Vec3(shift[0], shift[1], shift[2]);
        return Around(center, points);
    }

    /// <summary>A point's distance from the centre, which is 1 on the sphere.</summary>
    public static double InRadii<TFrame>(this Sphere<TFrame> sphere, Point<TFrame> point)
        where TFrame : IFrame => point.DistanceTo(sphere.Center).Meters / sphere.Radius.Meters;

    public static Sphere<TFrame> Around<TFrame>(Point<TFrame> center, IEnumerable<Point<TFrame>> points)
        where TFrame : IFrame
    {
        double radius = points.Average(point => (point - center).Norm);
        return new(center, new(radius));
    }
}
