using System.Collections.Concurrent;
using Foci.Anatomy;
using Foci.Geometry;

namespace Foci.Forward;

/// <summary>Says quickly whether a point is inside the inner skull by a margin. Thread-safe.</summary>
internal sealed class SkullInterior
{
    /// <summary>How far inside the inner skull a source must be, in metres.</summary>
    public const double Margin = 0.001;

    private static readonly double[] Cells = [0.012, 0.003];
    private readonly Lazy<SurfaceIndex<Head>> surface;
    private readonly ConcurrentDictionary<Point<Head>, double> depths = [];

    private SkullInterior(Mesh<Head> innerSkull)
    {
        Mesh = innerSkull;
        surface = new(() => new(innerSkull));
    }

    public Mesh<Head> Mesh { get; }

    public SurfaceIndex<Head> Surface => surface.Value;

    /// <summary>Null for a head with no anatomy.</summary>
    public static SkullInterior? FromHead(PlacedHead head) =>
        head is { Anatomy: { } anatomy, HeadToMri: { } toMri } ? new(anatomy.InnerSkull.To(toMri.Inverse())) : null;

    public bool Allows(Point<Head> point) => IsDeeper(point, Margin);

    // Depth changes no faster than position, so that of a cell's centre settles most points: first a large cell, then a small one.
    public bool IsDeeper(Point<Head> point, double margin)
    {
        if (!(point.Offset.Norm < 1))
        {
            return false;
        }

        foreach (double cell in Cells)
        {
            Vec3 at = point.Offset / cell;
            var center = new Point<Head>(cell * new Vec3(Math.Round(at.X), Math.Round(at.Y), Math.Round(at.Z)));
            double depth = depths.GetOrAdd(center, static (place, index) => index.Depth(place), Surface);
            if (Math.Abs(depth - margin) > (point - center).Norm)
            {
                return depth >= margin;
            }
        }

        return Surface.Depth(point) >= margin;
    }
}
