using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;
using MathNet.Numerics.Integration;

namespace Foci.Forward.Fem;

/// <summary>A Gauss point of the unit cube, with the values and slopes there of the eight trilinear shape functions.</summary>
internal sealed record GaussPoint(double Weight, double[] Shapes, Vec3[] Slopes);

/// <summary>Integration over a trilinear element with given corners.</summary>
internal static class Hexahedron
{
    private static readonly GaussPoint[][] Rules = [.. Enumerable.Range(1, 5).Select(MakeRule)];

    /// <summary>The rule of one point.</summary>
    public static GaussPoint Middle => Rules[0][0];

    /// <param name="order">Points along each axis, from 1 to 5.</param>
    public static GaussPoint[] Rule(int order) => Rules[order - 1];

    [MethodImpl(Lanes.Inline)]
    public static Vec3 Position(ReadOnlySpan<Vec3> corners, GaussPoint point)
    {
        Vec3 sum = default;
        for (int corner = 0; corner < 8; corner++)
        {
            sum += point.Shapes[corner] * corners[corner];
        }

        return sum;
    }

    /// <summary>Fills in the shape functions' gradients, and returns the volume that the point stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Gradients(ReadOnlySpan<Vec3> corners, GaussPoint point, Span<Vec3> gradients)
    {
        Vec3 a = default;
        Vec3 b = default;
        Vec3 c = default;
        Vec3[] slopes = point.Slopes;
        for (int corner = 0; corner < 8; corner++)
        {
            a += slopes[corner].X * corners[corner];
            b += slopes[corner].Y * corners[corner];
            c += slopes[corner].Z * corners[corner];
        }

        Vec3 bc = b.Cross(c);
        double determinant = a.Dot(bc);
        double over = 1 / determinant;
        Vec3 x = over * bc;
        Vec3 y = over * c.Cross(a);
        Vec3 z = over * a.Cross(b);
        for (int corner = 0; corner < 8; corner++)
        {
            Vec3 slope = slopes[corner];
            double alongX = (slope.X * x.X) + (slope.Y * y.X) + (slope.Z * z.X);
            double alongY = (slope.X * x.Y) + (slope.Y * y.Y) + (slope.Z * z.Y);
            double alongZ = (slope.X * x.Z) + (slope.Y * y.Z) + (slope.Z * z.Z);
            gradients[corner] = new(alongX, alongY, alongZ);
        }

        return point.Weight * determinant;
    }

    private static GaussPoint[] MakeRule(int order)
    {
        GaussLegendreRule? rule = order > 1 ? new(0, 1, order) : null;
        double[] places = rule?.Abscissas ?? [0.5];
        double[] weights = rule?.Weights ?? [1];
        var points = new GaussPoint[order * order * order];
        for (int index = 0; index < points.Length; index++)
        {
            int i = index % order;
            int j = index / order % order;
            int k = index / order / order;
            Vec3 at = new(places[i], places[j], places[k]);
            points[index] = PointAt(at, weights[i] * weights[j] * weights[k]);
        }

        return points;
    }

    // A corner's shape function is a product of one factor for each axis, which is 1 at the corner's end of that axis.
    private static GaussPoint PointAt(Vec3 at, double weight)
    {
        var shapes = new double[8];
        var slopes = new Vec3[8];
        for (int corner = 0; corner < 8; corner++)
        {
            bool IsHigh(int axis) => ((corner >> axis) & 1) == 1;
            double Factor(int axis) => IsHigh(axis) ? at[axis] : 1 - at[axis];
            double shape = Factor(0) * Factor(1) * Factor(2);
            double Slope(int axis) => (IsHigh(axis) ? shape : -shape) / Factor(axis);
            shapes[corner] = shape;
            slopes[corner] = new(Slope(0), Slope(1), Slope(2));
        }

        return new(weight, shapes, slopes);
    }
}
