using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Segmentation;

/// <summary>
/// Rays from the middle of the brain through the vertices of an icosphere. A radius for each makes a surface that is
/// closed and cannot cross itself, and two surfaces cannot cross each other if one has the larger radius on every ray.
/// </summary>
internal sealed class Rays
{
    private const double Step = 0.25 * Images.Mm;

    // The rays are stretched from back to front like a head, so that the triangles come out about equal.
    private const double Elongation = 1.15;

    // The share of the way to its neighbours' mean that a value goes in a round of smoothing.
    private const double SmoothingRate = 0.6;
    private const int ContinuationRounds = 80;
    private const double Fading = 0.99;
    private const double GapTolerance = 0.05 * Images.Mm;
    private const double Overshoot = 1.2;
    private static readonly Mesh<Mni> Sphere = Icosphere.Of(new Sphere<Mni>(default, new(1)), 4);
    private static readonly int[][] Neighbors = Sphere.Neighbors();
    private readonly Vec3[] directions;

    public Rays(Warp warp)
    {
        Center = warp.FromMni(StartingPoses.BrainCenter);
        directions = [.. Sphere.Vertices.Select(Direction)];

        Vec3 Direction(Point<Mni> vertex)
        {
            Vec3 stretched = vertex.Offset with { Y = Elongation * vertex.Offset.Y };
            return warp.Affine.Apply(stretched).Unit;
        }
    }

    public static int Count => Sphere.Vertices.Count;

    public static IEnumerable<int> All => Enumerable.Range(0, Count);

    public Point<Mri> Center { get; }

    public static double[] Each(Func<int, double> value) => Workers.Map(Count, value);

    /// <summary>Each value becomes the median of itself and its neighbours. NaN stands for unknown, and stays.</summary>
    public static double[] Median(double[] values, int times) =>
        Repeat(values, times, (now, ray) => double.IsNaN(now[ray]) ? double.NaN : MedianAround(now, ray));

    /// <param name="floor">Values that smoothing must not go below.</param>
    public static double[] Smoothed(double[] values, int times, double[]? floor = null) =>
        Repeat(values, times, (now, ray) =>
        {
            double smoothed = double.Lerp(now[ray], MeanAround(now, ray), SmoothingRate);
            double least = floor?[ray] ?? double.NegativeInfinity;
            return Math.Max(least, smoothed);
        });

    /// <summary>Continues the known values smoothly into the NaNs, fading to zero far from any.</summary>
    public static double[] Continued(double[] values)
    {
        double[] start = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value);
        return Repeat(start, ContinuationRounds, (now, ray) =>
            double.IsNaN(values[ray]) ? Fading * MeanAround(now, ray) : values[ray]
        );
    }

    public Point<Mri> At(int ray, double radius) => Center + (radius * directions[ray]);

    public Mesh<Mri> Surface(double[] radii) =>
        new(radii.Select((radius, ray) => At(ray, radius)).ToArray(), Sphere.Triangles);

    /// <summary>The largest radius in the range at which the condition holds; NaN if it never does.</summary>
    public double Outermost(int ray, double from, double to, Func<Point<Mri>, bool> holds)
    {
        for (double radius = to; radius >= from; radius -= Step)
        {
            if (holds(At(ray, radius)))
            {
                return radius;
            }
        }

        return double.NaN;
    }

    /// <summary>The least radii that keep a gap from a surface, measured straight and not along the ray.</summary>
    public double[] Beyond(double[] inner, double gap)
    {
        var surface = new SurfaceIndex<Mri>(Surface(inner));
        double Lacking(Point<Mri> point) => gap - (surface.Closest(point).Position - point).Norm;
        return Each(ray =>
        {
            double radius = inner[ray] + gap;
            double lacking = Lacking(At(ray, radius));
            while (lacking > GapTolerance)
            {
                radius += Overshoot * lacking;
                lacking = Lacking(At(ray, radius));
            }

            return radius;
        });
    }

    private static double MeanAround(double[] values, int ray)
    {
        double sum = 0;
        foreach (int other in Neighbors[ray])
        {
            sum += values[other];
        }

        return sum / Neighbors[ray].Length;
    }

    private static double MedianAround(double[] values, int ray)
    {
        var around = Neighbors[ray].Append(ray).Select(other => values[other]);
        return around.Where(double.IsFinite).Quantile(0.5);
    }

    private static double[] Repeat(double[] values, int times, Func<double[], int, double> next)
    {
        for (int round = 0; round < times; round++)
        {
            double[] now = values;
            values = [.. All.Select(ray => next(now, ray))];
        }

        return values;
    }
}
