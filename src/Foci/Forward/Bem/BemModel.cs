using System.Buffers;
using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>A solved head seen from its sensors: one matrix takes a dipole's source terms to every electrode and coil.</summary>
internal sealed class BemModel : HeadModel
{
    // Up to this many points, packing the operands of a matrix product would cost more than the product.
    private const int FewPoints = 2;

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
        int electrodes = Layout.Electrodes.Count;
        int columns = 3 * points.Length;
        int vertices = innerSkull.Count;
        var gain = new Matrix(transfer.Rows, columns);
        MatrixView fields = gain.View.Block(electrodes, 0, Layout.Coils.Count, columns);
        MatrixView primary = coils.Primary(points);
        for (int coil = 0; coil < fields.Rows; coil++)
        {
            for (int column = 0; column < columns; column++)
            {
                fields[coil, column] = primary[coil, column];
            }
        }

        double[] space = ArrayPool<double>.Shared.Rent(columns * vertices);
        ReadOnlySpan<Vec3> offsets = System.Runtime.InteropServices.MemoryMarshal.Cast<Point<Head>, Vec3>(points);
        if (points.Length > FewPoints)
        {
            MatrixView terms = new(space, 0, vertices, columns, columns, 1);
            innerSkull.SourceTerms(offsets, terms);
            MatrixProduct.Accumulate(1, transfer.View, terms, gain.View);
        }
        else
        {
            MatrixView terms = new(space, 0, columns, vertices, vertices, 1);
            innerSkull.SourceTerms(offsets, terms.Transposed);
            for (int entry = 0; entry < gain.Data.Length; entry++)
            {
                gain.Data[entry] += TensorPrimitives.Dot<double>(
                    transfer.Row(entry / columns),
                    terms.Row(entry % columns)
                );
            }
        }

        ArrayPool<double>.Shared.Return(space);
        return (gain.View, fields);
    }

    private void AddElectrodes(Mesh<Head> scalp, Matrix potentials)
    {
        var index = new SurfaceIndex<Head>(scalp);
        int first = potentials.Rows - scalp.Vertices.Count;
        foreach ((int row, Point<Head> electrode) in Layout.Electrodes.Index())
        {
            (_, int triangle, Vec3 weights) = index.Closest(electrode);
            (int a, int b, int c) = scalp.Triangles[triangle];
            foreach ((int vertex, double weight) in ((int, double)[])[(a, weights.X), (b, weights.Y), (c, weights.Z)])
            {
                TensorPrimitives.MultiplyAdd(
                    potentials.Row(first + vertex),
                    weight,
                    transfer.Row(row),
                    transfer.Row(row)
                );
            }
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
                surfaces[surface]
                    .AddCoilWeights(Layout.Coils[coil], WideCoils.MagneticConstant * jump, weights.Row(coil)[first..]);
            }
        });
        transfer.SetBlock(Layout.Electrodes.Count, 0, weights * solved.Potentials);
    }
}
