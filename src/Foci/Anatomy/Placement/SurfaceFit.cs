using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Placement;

internal enum Scaling
{
    None,
    Uniform,
    PerAxis,
}

/// <summary>Iterative closest points, with distances taken along the surface's normal (Chen and Medioni 1992) and anchored by landmarks.</summary>
internal static class SurfaceFit
{
    private const double SurfaceError = 0.003;
    private const double AspectError = 0.05;

    // Misfits of neighbouring points are alike, so that a dense cloud says no more than this many independent points.
    private const double IndependentPoints = 60;

    /// <param name="start">Close enough that most closest points are on the right part of the surface.</param>
    public static Transform<TFrom, Mri> Refine<TFrom>(
        Transform<TFrom, Mri> start,
        IReadOnlyList<Point<TFrom>> points,
        SurfaceIndex<Mri> surface,
        IReadOnlyList<Landmark<TFrom, Mri>> landmarks,
        Scaling scaling
    )
        where TFrom : IFrame
    {
        Point<TFrom> pivot = Point.Mean([.. points, .. landmarks.Select(mark => mark.From)]);
        double share = Math.Sqrt(Math.Min(1, IndependentPoints / Math.Max(1, points.Count)));
        Transform<TFrom, Mri> fit = start;
        for (int iteration = 0; iteration < 60; iteration++)
        {
            var step = new Step<TFrom>(fit, pivot, scaling);
            foreach (Point<TFrom> point in points)
            {
                SurfacePoint<Mri> foot = surface.Closest(fit.Apply(point));
                Vec3 gap = foot.Position - fit.Apply(point);
                Vec3 normal =
                    gap.Norm > 1e-7 ? gap.Unit : surface.Mesh.AreaVector(surface.Mesh.Triangles[foot.Triangle]).Unit;

                // Cauchy's weights, so that a slip of the digitizer's pen does not pull the rest.
                step.Add(
                    point,
                    normal,
                    gap.Dot(normal),
                    share / SurfaceError / Math.Sqrt(1 + Math.Pow(gap.Norm / (3 * SurfaceError), 2))
                );
            }

            foreach (Landmark<TFrom, Mri> mark in landmarks)
            {
                Vec3 gap = mark.To - fit.Apply(mark.From);
                foreach (Vec3 axis in (Vec3[])[Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ])
                {
                    step.Add(
                        mark.From,
                        axis,
                        gap.Dot(axis),
                        1 / mark.Error / Math.Sqrt(1 + Math.Pow(gap.Norm / (4 * mark.Error), 2))
                    );
                }
            }

            (fit, double moved) = step.Take();
            if (moved < 1e-5)
            {
                break;
            }
        }

        return fit;
    }

    /// <summary>One Gauss-Newton step in shift (3), rotation (3) and the logarithms of the scales (0, 1 or 3).</summary>
    private sealed class Step<TFrom>(Transform<TFrom, Mri> fit, Point<TFrom> pivot, Scaling scaling)
        where TFrom : IFrame
    {
        private readonly Vec3[] axes = [fit.XAxis, fit.YAxis, fit.ZAxis];
        private readonly int size = scaling switch
        {
            Scaling.None => 6,
            Scaling.Uniform => 7,
            _ => 9,
        };
        private readonly List<double> slopes = [];
        private readonly List<double> gaps = [];

        public void Add(Point<TFrom> point, Vec3 direction, double gap, double weight)
        {
            Vec3 local = point - pivot;
            Vec3 arm = fit.Apply(local);
            Vec3 torque = arm.Cross(direction);
            double Stretch(int axis) =>
                scaling == Scaling.Uniform ? arm.Dot(direction) : local[axis] * axes[axis].Dot(direction);
            Add(
                index =>
                    index < 3 ? direction[index]
                    : index < 6 ? torque[index - 3]
                    : Stretch(index - 6),
                gap,
                weight
            );
        }

        public (Transform<TFrom, Mri> Fit, double Moved) Take()
        {
            for (int axis = 0; axis < 3 && scaling == Scaling.PerAxis; axis++)
            {
                Add(
                    index => index < 6 ? 0 : (index == 6 + axis ? 1 : 0) - (1.0 / 3),
                    axes.Average(each => Math.Log(each.Norm)) - Math.Log(axes[axis].Norm),
                    1 / AspectError
                );
            }

            // Damping keeps still what the points leave open, such as a rotation on a round surface.
            for (int free = 0; free < size; free++)
            {
                Add(index => index == free ? 1 : 0, 0, free < 3 ? 100 : 10);
            }

            Matrix design = new(gaps.Count, size, [.. slopes]);
            double[] change = CholeskyFactor
                .Factor(design.TransposeTimes(design))
                .Solve(design.TransposeTimes(new(gaps.Count, 1, [.. gaps])))
                .Data;
            Vec3 shift = new(change[0], change[1], change[2]);
            Vec3 turn = new(change[3], change[4], change[5]);
            Vec3 unit = turn.Unit;
            (double sine, double cosine) = Math.SinCos(turn.Norm);
            Vec3[] next =
            [
                .. axes.Select(
                    (axis, index) =>
                        (size == 6 ? 1 : Math.Exp(change[Math.Min(6 + index, size - 1)]))
                        * ((cosine * axis) + (sine * unit.Cross(axis)) + ((1 - cosine) * unit.Dot(axis) * unit))
                ),
            ];
            var turned = new Transform<TFrom, Mri>(next[0], next[1], next[2], default);
            return (
                turned with
                {
                    Origin = fit.Apply(pivot).Offset + shift - turned.Apply(pivot.Offset),
                },
                shift.Norm + (0.1 * change.Skip(3).Sum(Math.Abs))
            );
        }

        private void Add(Func<int, double> slope, double gap, double weight)
        {
            slopes.AddRange(Enumerable.Range(0, size).Select(index => weight * slope(index)));
            gaps.Add(weight * gap);
        }
    }
}
