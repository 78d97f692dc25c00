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

    // The gaps, in their standard errors, at which a point's and a landmark's squared weight has halved.
    private const double PointOutlier = 3;
    private const double LandmarkOutlier = 4;

    // The fit has settled when a step moves a point at this radius by less than the second length, both in metres.
    private const double HeadRadius = 0.1;
    private const double Settled = 1e-5;
    private const int MostIterations = 60;

    // Damping keeps still what the points leave open, such as a rotation on a round surface.
    private const double ShiftDamping = 100;
    private const double TurnAndScaleDamping = 10;

    private static readonly Vec3[] Axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];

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
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            var step = new Step<TFrom>(fit, pivot, scaling);
            foreach (Point<TFrom> point in points)
            {
                SurfacePoint<Mri> foot = surface.Closest(fit.Apply(point));
                Vec3 gap = foot.Position - fit.Apply(point);
                Vec3 normal =
                    gap.Norm > 1e-7 ? gap.Unit : surface.Mesh.AreaVector(surface.Mesh.Triangles[foot.Triangle]).Unit;

                double weight = Robust(share / SurfaceError, gap.Norm / (PointOutlier * SurfaceError));
                step.Add(point, normal, gap.Dot(normal), weight);
            }

            foreach (Landmark<TFrom, Mri> mark in landmarks)
            {
                Vec3 gap = mark.To - fit.Apply(mark.From);
                double weight = Robust(1 / mark.Error, gap.Norm / (LandmarkOutlier * mark.Error));
                foreach (Vec3 axis in Axes)
                {
                    step.Add(mark.From, axis, gap.Dot(axis), weight);
                }
            }

            (fit, double moved) = step.Take();
            if (moved < Settled)
            {
                break;
            }
        }

        return fit;
    }

    // Cauchy's weights, so that a slip of the digitizer's pen does not pull the rest.
    private static double Robust(double weight, double relativeGap) => weight / Math.Sqrt(1 + Math.Pow(relativeGap, 2));

    private readonly record struct Stepped<TFrom>(Transform<TFrom, Mri> Fit, double Moved)
        where TFrom : IFrame;

    /// <summary>One Gauss-Newton step in shift (3), rotation (3) and the logarithms of the scales (0, 1 or 3).</summary>
    private sealed class Step<TFrom>(Transform<TFrom, Mri> fit, Point<TFrom> pivot, Scaling scaling)
        where TFrom : IFrame
    {
        private const int FirstTurn = 3;
        private const int FirstScale = 6;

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
            double Slope(int index) =>
                index switch
                {
                    < FirstTurn => direction[index],
                    < FirstScale => torque[index - FirstTurn],
                    _ => Stretch(index - FirstScale),
                };
            Add(Slope, gap, weight);
        }

        public Stepped<TFrom> Take()
        {
            if (scaling == Scaling.PerAxis)
            {
                AddPullTowardEqualScales();
            }

            for (int free = 0; free < size; free++)
            {
                double damping = free < FirstTurn ? ShiftDamping : TurnAndScaleDamping;
                Add(index => index == free ? 1 : 0, gap: 0, damping);
            }

            Matrix design = new(gaps.Count, size, [.. slopes]);
            Matrix wanted = new(gaps.Count, 1, [.. gaps]);
            var normalEquations = CholeskyFactor.Factor(design.TransposeTimes(design));
            double[] change = normalEquations.Solve(design.TransposeTimes(wanted)).Data;
            Vec3 shift = new(change[0], change[1], change[2]);
            Vec3 turn = new(change[3], change[4], change[5]);
            Vec3 unit = turn.Unit;
            (double sine, double cosine) = Math.SinCos(turn.Norm);
            Vec3 Next(int index)
            {
                Vec3 axis = axes[index];
                Vec3 rotated = (cosine * axis) + (sine * unit.Cross(axis)) + ((1 - cosine) * unit.Dot(axis) * unit);
                int ownScale = Math.Min(FirstScale + index, size - 1);
                double growth = scaling == Scaling.None ? 1 : Math.Exp(change[ownScale]);
                return growth * rotated;
            }

            var turned = new Transform<TFrom, Mri>(Next(0), Next(1), Next(2), default);
            Vec3 origin = fit.Apply(pivot).Offset + shift - turned.Apply(pivot.Offset);
            double deformation = change.Skip(FirstTurn).Sum(Math.Abs);
            double moved = shift.Norm + (HeadRadius * deformation);
            return new(turned with { Origin = origin }, moved);
        }

        private void AddPullTowardEqualScales()
        {
            double meanLogScale = axes.Average(each => Math.Log(each.Norm));
            for (int axis = 0; axis < 3; axis++)
            {
                double Slope(int index)
                {
                    int own = index == FirstScale + axis ? 1 : 0;
                    return index < FirstScale ? 0 : own - (1.0 / 3);
                }

                Add(Slope, meanLogScale - Math.Log(axes[axis].Norm), 1 / AspectError);
            }
        }

        private void Add(Func<int, double> slope, double gap, double weight)
        {
            slopes.AddRange(Enumerable.Range(0, size).Select(index => weight * slope(index)));
            gaps.Add(weight * gap);
        }
    }
}
