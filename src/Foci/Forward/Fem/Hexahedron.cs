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
            gradients[corner] = new(
                (slope.X * x.X) + (slope.Y * y.X) + (slope.Z * z.X),
                (slope.X * x.Y) + (slope.Y * y.Y) + (slope.Z * z.Y),
                (slope.X * x.Z) + (slope.Y * y.Z) + (slope.Z * z.Z)
            );
        }

        return point.Weight * determinant;
    }

    private static GaussPoint[] MakeRule(int order)
    {
        GaussLegendreRule? rule = order > 1 ? new(0, 1, order) : null;
        double[] places = rule?.Abscissas ?? [0.5];
        double[] weights = rule?.Weights ?? [1];
        return
        [
            .. Enumerable
                .Range(0, order * order * order)
                .Select(index =>
                {
                    int[] steps = [index % order, index / order % order, index / order / order];
                    double Sign(int corner, int axis) => (2 * ((corner >> axis) & 1)) - 1;
                    double Factor(int corner, int axis) =>
                        Sign(corner, axis) > 0 ? places[steps[axis]] : 1 - places[steps[axis]];
                    double Shape(int corner) => Factor(corner, 0) * Factor(corner, 1) * Factor(corner, 2);
                    double Slope(int corner, int axis) => Sign(corner, axis) * Shape(corner) / Factor(corner, axis);
                    return new GaussPoint(
                        weights[steps[0]] * weights[steps[1]] * weights[steps[2]],
                        [.. Enumerable.Range(0, 8).Select(Shape)],
                        [
                            .. Enumerable
                                .Range(0, 8)
                                .Select(corner => new Vec3(Slope(corner, 0), Slope(corner, 1), Slope(corner, 2))),
                        ]
                    );
                }),
        ];
    }
}
