using Foci.Numerics;

namespace Foci.Geometry;

internal static class SphereFit
{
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
        var svd = ThinSvd.Decompose(Matrix.From(centred.Length, 3, (row, axis) => centred[row][axis]));
        if (svd.Rank(0.12) < 3)
        {
            return null;
        }

        double[] shift = svd.PseudoInverse(0).Times([.. centred.Select(offset => offset.Dot(offset) / 2)]);
        return Around(mean + new Vec3(shift[0], shift[1], shift[2]), points);
    }

    public static Sphere<TFrame> Around<TFrame>(Point<TFrame> center, IEnumerable<Point<TFrame>> points)
        where TFrame : IFrame => new(center, new(points.Average(point => (point - center).Norm)));
}
