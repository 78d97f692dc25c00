using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>A solved head seen from its sensors: one matrix takes a dipole's source terms to every electrode and coil.</summary>
internal sealed class BemModel : HeadModel
{
    // Up to this many points, packing the operands of a matrix product would cost more than the product.
    private const int FewPoints = 2;

    // A block's gain is used up before its thread asks for the next, and fresh memory would cost as much as the product.
    [ThreadStatic]
    private static double[]? gainSpace;

    private readonly Boundary innerSkull;
    private readonly SkullInterior interior;
    private readonly WideCoils coils;
    private readonly Matrix transfer;

    public BemModel(PlacedHead head, SolvedHead solved)
        : base(head)
    {
        Transform<Mri, Head> toHead = head.HeadToMri!.Inverse();
        Mesh<Head>[] surfaces = [.. solved.Surfaces.Select(surface => surface.To(toHead))];
        innerSkull = Boundary.FromMesh(surfaces[0], solved.IsCollocated);
        interior = SkullInterior.FromHead(head)!;
        coils = new(Layout.Coils, _ => default);
        transfer = new(Layout.Electrodes.Count + Layout.Coils.Count, innerSkull.Count);
        if (Layout.Electrodes.Count > 0)
        {
            AddElectrodes(surfaces[^1], solved.Potentials);
        }

        if (Layout.Coils.Count > 0)
        {
            AddCoils([.. surfaces.Select(surface => Boundary.FromMesh(surface, solved.IsCollocated))], solved);
        }
    }

    public override bool Allows(Point<Head> point) => interior.Allows(point);

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points)
    {
        int columns = 3 * points.Length;
        if (gainSpace is null || gainSpace.Length < transfer.Rows * columns)
        {
            gainSpace = new double[transfer.Rows * columns];
        }

        var gain = new MatrixView(gainSpace, 0, transfer.Rows, columns, columns, 1);
        gain.RowRange(0, Layout.Electrodes.Count).Clear();
        MatrixView fields = gain.RowRange(Layout.Electrodes.Count, Layout.Coils.Count);
        double[] space = ArrayPool<double>.Shared.Rent(
            Math.Max(columns * innerSkull.Count, coils.SpaceFor(points.Length))
        );
        coils.Primary(points, space).RowRange(0, fields.Rows).CopyTo(fields);
        AddVolumeCurrents(MemoryMarshal.Cast<Point<Head>, Vec3>(points), space, gain);
        ArrayPool<double>.Shared.Return(space);
        return (gain, fields);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVolumeCurrents(ReadOnlySpan<Vec3> points, double[] space, MatrixView gain)
    {
        int vertices = innerSkull.Count;
        if (points.Length > FewPoints)
        {
            MatrixView terms = new(space, 0, vertices, gain.Columns, gain.Columns, 1);
            innerSkull.SourceTerms(points, terms);
            MatrixProduct.Accumulate(1, transfer.View, terms, gain);
            return;
        }

        MatrixView termsAsRows = new(space, 0, gain.Columns, vertices, vertices, 1);
        innerSkull.SourceTerms(points, termsAsRows.Transposed);
        for (int sensor = 0; sensor < gain.Rows; sensor++)
        {
            for (int column = 0; column < gain.Columns; column++)
            {
                gain[sensor, column] += VectorMath.Dot(transfer.Row(sensor), termsAsRows.Row(column));
            }
        }
    }

    private void AddElectrodes(Mesh<Head> scalp, Matrix potentials)
    {
        var index = new SurfaceIndex<Head>(scalp);
        int first = potentials.Rows - scalp.Vertices.Count;
        foreach ((int row, Point<Head> electrode) in Layout.Electrodes.Index())
        {
            SurfacePoint<Head> place = index.Closest(electrode);
            Triangle corners = scalp.Triangles[place.Triangle];
            VectorMath.AddScaled(transfer.Row(row), place.Weights.X, potentials.Row(first + corners.A));
            VectorMath.AddScaled(transfer.Row(row), place.Weights.Y, potentials.Row(first + corners.B));
            VectorMath.AddScaled(transfer.Row(row), place.Weights.Z, potentials.Row(first + corners.C));
        }
    }

    private void AddCoils(Boundary[] surfaces, SolvedHead solved)
    {
        var weights = new Matrix(Layout.Coils.Count, solved.Potentials.Rows);
        Workers.For(weights.Rows, coil =>
        {
            for (int surface = 0, first = 0; surface < surfaces.Length; first += surfaces[surface++].Count)
            {
                double jump = solved.Conductivities[surface] - solved.Conductivities.ElementAtOrDefault(surface + 1);
                Span<double> own = weights.Row(coil)[first..];
                surfaces[surface].AddCoilWeights(Layout.Coils[coil], WideCoils.MagneticConstant * jump, own);
            }
        });
        transfer.SetBlock(Layout.Electrodes.Count, 0, weights * solved.Potentials);
    }
}
