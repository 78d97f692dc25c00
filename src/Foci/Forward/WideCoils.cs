using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward;

/// <summary>The field of a dipole at many coils at once, with the coils along the vector lanes.</summary>
internal sealed class WideCoils
{
    /// <summary>μ₀/4π, in T·m/A.</summary>
    public const double MagneticConstant = 1e-7;

    private readonly int samplesPerCoil;
    private readonly WideVec3[] origins;
    private readonly WideVec3[] normals;
    private readonly Sample[] samples;

    /// <param name="centerOf">The centre of the sphere that a coil sees.</param>
    public WideCoils(IReadOnlyList<PlacedCoil> coils, Func<PlacedCoil, Point<Head>> centerOf)
    {
        Point<Head>[] centers = [.. coils.Select(centerOf)];
        samplesPerCoil = coils.Select(coil => coil.Samples.Length).DefaultIfEmpty().Max();
        origins = WideVec3.Pack(coils.Count, coil => centers[coil].Offset);
        normals = WideVec3.Pack(coils.Count, coil => coils[coil].Normal);
        samples = new Sample[origins.Length * samplesPerCoil];
        for (int index = 0; index < samplesPerCoil; index++)
        {
            PlacedSample SampleOf(int coil) =>
                index < coils[coil].Samples.Length ? coils[coil].Samples[index] : new(coils[coil].Center, 0);
            WideVec3[] positions = WideVec3.Pack(coils.Count, coil => SampleOf(coil).Position - centers[coil]);
            WideVec3[] weights = WideVec3.Pack(coils.Count, coil =>
                (MagneticConstant * SampleOf(coil).Weight) * Vec3.UnitX
            );
            for (int group = 0; group < origins.Length; group++)
            {
                Vector<double> radius = Vector.SquareRoot(positions[group].Dot(positions[group]));
                samples[(group * samplesPerCoil) + index] = new(
                    positions[group],
                    radius,
                    Vector<double>.One / radius,
                    positions[group].Dot(normals[group]),
                    weights[group].X
                );
            }
        }
    }

    /// <summary>Coils × 3·points outside a spherically symmetric conductor (Sarvas 1987, eq. 25).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView InSphere(ReadOnlySpan<Point<Head>> points)
    {
        var gain = new Matrix(3 * points.Length, origins.Length * WideVec3.Width);
        for (int point = 0; point < points.Length; point++)
        {
            WideVec3 at = WideVec3.All(points[point].Offset);
            for (int group = 0; group < origins.Length; group++)
            {
                // B·n = q · r₀ × (n/F − r (∇F·n)/F²), so the cross product is taken once for the whole coil.
                WideVec3 source = at - origins[group];
                WideVec3 normal = normals[group];
                WideVec3 sum = default;
                Vector<double> sourceAlongNormal = source.Dot(normal);
                Vector<double> ofNormal = default;
                foreach (ref readonly Sample sample in samples.AsSpan(group * samplesPerCoil, samplesPerCoil))
                {
                    WideVec3 apart = sample.Position - source;
                    Vector<double> squared = apart.Dot(apart);
                    Vector<double> distance = Vector.SquareRoot(squared);
                    Vector<double> along = apart.Dot(sample.Position);
                    Vector<double> rest = (sample.Radius * distance) + along;
                    Vector<double> overF = Vector<double>.One / (distance * rest);
                    Vector<double> shared = distance + sample.Radius + sample.Radius + (along * rest * overF);
                    Vector<double> slope =
                        (((squared * sample.OverRadius) + distance + shared) * sample.AlongNormal)
                        - (shared * sourceAlongNormal);
                    ofNormal += sample.Weight * overF;
                    sum = sum.Plus(-sample.Weight * overF * overF * slope, sample.Position);
                }

                source
                    .Cross(sum.Plus(ofNormal, normal))
                    .Store(gain.Data, (3 * point * gain.Columns) + (group * WideVec3.Width), gain.Columns);
            }
        }

        return gain.View.Transposed;
    }

    /// <summary>Coils × 3·points from the dipole's own current, without the currents that it drives (Biot and Savart).</summary>
    public MatrixView Primary(ReadOnlySpan<Point<Head>> points) => Primary(points, new double[SpaceFor(points.Length)]);

    public int SpaceFor(int points) => 3 * points * origins.Length * WideVec3.Width;

    /// <summary>The same, written into the caller's space.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView Primary(ReadOnlySpan<Point<Head>> points, double[] space)
    {
        int columns = origins.Length * WideVec3.Width;
        var gain = new MatrixView(space, 0, 3 * points.Length, columns, columns, 1);
        for (int point = 0; point < points.Length; point++)
        {
            WideVec3 at = WideVec3.All(points[point].Offset);
            for (int group = 0; group < origins.Length; group++)
            {
                WideVec3 source = at - origins[group];
                WideVec3 sum = default;
                foreach (ref readonly Sample sample in samples.AsSpan(group * samplesPerCoil, samplesPerCoil))
                {
                    WideVec3 apart = sample.Position - source;
                    Vector<double> squared = apart.Dot(apart);
                    sum = sum.Plus(sample.Weight / (squared * Vector.SquareRoot(squared)), apart);
                }

                sum.Cross(normals[group])
                    .Store(gain.Data, (3 * point * gain.Columns) + (group * WideVec3.Width), gain.Columns);
            }
        }

        return gain.Transposed;
    }

    private readonly record struct Sample(
        WideVec3 Position,
        Vector<double> Radius,
        Vector<double> OverRadius,
        Vector<double> AlongNormal,
        Vector<double> Weight
    );
}
