using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Fem;

/// <summary>The two integrals of <see cref="SubtractedDipole"/> over one element at a time, with Gauss points along the vector lanes.</summary>
/// <param name="radius">Where χ reaches zero.</param>
internal sealed class SubtractionIntegrals(Tensor medium, double radius, double elementSize)
{
    // χ is 1 out to the first fraction of its radius. A contrast within the second fraction of an element is faded out:
    // the mesh does not resolve it, and it would make the integral singular.
    private const double Flat = 0.2;
    private const double Resolved = 0.35;

    private static readonly Points[][] Rules =
    [
        .. Enumerable
            .Range(1, 5)
            .Select(order => Hexahedron.Rule(order).Chunk(WideVec3.Width).Select(Points.Pack).ToArray()),
    ];

    private readonly Tensor resistivity = medium.Inverse();
    private readonly double scale = 1 / (4 * Math.PI * Math.Sqrt(medium.Determinant));
    private readonly WideVec3[] wideCorners = new WideVec3[8];
    private readonly WideVec3[] gradients = new WideVec3[8];
    private readonly WideVec3[] sums = new WideVec3[16];
    private readonly WideVec3[] moments = new WideVec3[12];

    /// <summary>Sets the loads on the corners, which are given from the source. False if χ is zero throughout.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Integrate(
        ReadOnlySpan<Vec3> corners,
        Tensor contrast,
        int order,
        Span<Vec3> uniform,
        Span<Vec3> differing
    )
    {
        bool touched = false;
        bool differs = contrast != default;
        for (int corner = 0; corner < 8; corner++)
        {
            wideCorners[corner] = WideVec3.All(corners[corner]);
            sums[corner] = default;
            sums[8 + corner] = default;
        }

        foreach (Points points in Rules[order - 1])
        {
            WideVec3 r = default;
            for (int corner = 0; corner < 8; corner++)
            {
                r = r.Plus(points.Shapes[corner], wideCorners[corner]);
            }

            if (Vector.LessThanAny(r.Dot(r), new Vector<double>(radius * radius)))
            {
                touched = true;
                Field field = FieldAt(r, scale * Gradients(points));
                AddUniform(points, field);
                if (differs)
                {
                    AddContrast(r, field, contrast);
                }
            }
        }

        for (int corner = 0; corner < 8 && touched; corner++)
        {
            uniform[corner] = Total(sums[corner]);
            differing[corner] = differs ? Total(sums[8 + corner]) : default;
        }

        return touched;
    }

    /// <summary>Over all elements so far, in the form of <see cref="SubtractedDipole.Currents"/>.</summary>
    public Vec3[] Currents()
    {
        Vec3[] currents = [.. moments.Select((moment, index) => Total(moment) / (index < 3 ? 1 : elementSize))];
        for (int index = 3; index < currents.Length; index++)
        {
            currents[index % 3] -= currents[index];
        }

        return currents;
    }

    [MethodImpl(Lanes.Inline)]
    private static Vec3 Total(in WideVec3 lanes) => new(Vector.Sum(lanes.X), Vector.Sum(lanes.Y), Vector.Sum(lanes.Z));

    [MethodImpl(Lanes.Inline)]
    private static Vector<double> SmoothStep(Vector<double> t) =>
        t * t * t * (new Vector<double>(10) + (t * ((6 * t) - new Vector<double>(15))));

    /// <summary>As <see cref="Hexahedron.Gradients"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> Gradients(Points points)
    {
        WideVec3 a = default;
        WideVec3 b = default;
        WideVec3 c = default;
        for (int corner = 0; corner < 8; corner++)
        {
            ref readonly WideVec3 slope = ref points.Slopes[corner];
            a = a.Plus(slope.X, wideCorners[corner]);
            b = b.Plus(slope.Y, wideCorners[corner]);
            c = c.Plus(slope.Z, wideCorners[corner]);
        }

        Vector<double> determinant = a.Dot(b.Cross(c));
        Vector<double> over = Vector<double>.One / determinant;
        WideVec3 x = over * b.Cross(c);
        WideVec3 y = over * c.Cross(a);
        WideVec3 z = over * a.Cross(b);
        for (int corner = 0; corner < 8; corner++)
        {
            ref readonly WideVec3 slope = ref points.Slopes[corner];
            gradients[corner] = (slope.X * x).Plus(slope.Y, y).Plus(slope.Z, z);
        }

        return points.Weights * determinant;
    }

    // u = σ₀⁻¹r / (4π √det σ₀ (r·σ₀⁻¹r)^1.5), here times the Gauss points' volumes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Field FieldAt(in WideVec3 r, Vector<double> weight)
    {
        Vector<double> tiny = new(1e-20);
        Vector<double> one = Vector<double>.One;
        Vector<double> length = Vector.SquareRoot(r.Dot(r) + tiny);
        double overRamp = 1 / ((1 - Flat) * radius);
        Vector<double> pastFlat = length - new Vector<double>(Flat * radius);
        Vector<double> along = Vector.ClampNative(overRamp * pastFlat, default, one);
        Vector<double> bump = along * (one - along);
        WideVec3 stretched = resistivity.Times(r);
        Vector<double> overSquared = one / (r.Dot(stretched) + tiny);
        Vector<double> factor = weight * overSquared * Vector.SquareRoot(overSquared);
        return new(
            Factor: factor,
            Potential: factor * stretched,
            Decay: -3 * overSquared * stretched,
            Cutoff: one - SmoothStep(along),
            CutoffSlope: -30 * overRamp * bump * bump / length * r,
            Length: length
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddUniform(Points points, in Field field)
    {
        WideVec3 flux = medium.Times(field.CutoffSlope);
        WideVec3 outflow = (field.Factor * field.CutoffSlope).Plus(field.Decay.Dot(flux), field.Potential);
        for (int corner = 0; corner < 8; corner++)
        {
            sums[corner] = sums[corner]
                .Plus(points.Shapes[corner], outflow)
                .Plus(-flux.Dot(gradients[corner]), field.Potential);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddContrast(in WideVec3 r, in Field field, Tensor contrast)
    {
        Vector<double> resolved = 1 / (Resolved * elementSize) * field.Length;
        Vector<double> fade = -SmoothStep(Vector.MinNative(Vector<double>.One, resolved));
        Vector<double> direct = fade * field.Cutoff * field.Factor;
        WideVec3 shared = fade * contrast.Times(field.CutoffSlope.Plus(field.Cutoff, field.Decay));
        Vec3 relativeX = resistivity.Times(new Vec3(contrast.XX, contrast.XY, contrast.XZ));
        Vec3 relativeY = resistivity.Times(new Vec3(contrast.XY, contrast.YY, contrast.YZ));
        Vec3 relativeZ = resistivity.Times(new Vec3(contrast.XZ, contrast.YZ, contrast.ZZ));
        WideVec3 x = (direct * WideVec3.All(relativeX)).Plus(shared.X, field.Potential);
        WideVec3 y = (direct * WideVec3.All(relativeY)).Plus(shared.Y, field.Potential);
        WideVec3 z = (direct * WideVec3.All(relativeZ)).Plus(shared.Z, field.Potential);
        for (int corner = 0; corner < 8; corner++)
        {
            ref readonly WideVec3 gradient = ref gradients[corner];
            sums[8 + corner] = sums[8 + corner].Plus(gradient.X, x).Plus(gradient.Y, y).Plus(gradient.Z, z);
        }

        for (int place = 0; place < 4; place++)
        {
            Vector<double> arm = place switch
            {
                0 => Vector<double>.One,
                1 => r.X,
                2 => r.Y,
                _ => r.Z,
            };
            int first = 3 * place;
            moments[first] = moments[first].Plus(arm, x);
            moments[first + 1] = moments[first + 1].Plus(arm, y);
            moments[first + 2] = moments[first + 2].Plus(arm, z);
        }
    }

    /// <summary>The slope of u along g is Factor · σ₀⁻¹g + (Decay · g) Potential.</summary>
    private readonly record struct Field(
        Vector<double> Factor,
        WideVec3 Potential,
        WideVec3 Decay,
        Vector<double> Cutoff,
        WideVec3 CutoffSlope,
        Vector<double> Length
    );

    /// <summary>A register's worth of Gauss points. Spare lanes have no weight.</summary>
    private sealed record Points(Vector<double> Weights, Vector<double>[] Shapes, WideVec3[] Slopes)
    {
        public static Points Pack(GaussPoint[] points)
        {
            var shapes = new Vector<double>[8];
            var slopes = new WideVec3[8];
            for (int corner = 0; corner < 8; corner++)
            {
                Vec3[] shapesInX = Array.ConvertAll(points, point => point.Shapes[corner] * Vec3.UnitX);
                shapes[corner] = WideVec3.Load(shapesInX).X;
                slopes[corner] = WideVec3.Load(Array.ConvertAll(points, point => point.Slopes[corner]));
            }

            double[] weights = [.. points.Select(point => point.Weight), .. new double[WideVec3.Width]];
            return new(new(weights), shapes, slopes);
        }
    }
}
