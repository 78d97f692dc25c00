using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Spheres;

/// <summary>MEG with a sphere for each coil, fitted to the part of the inner skull that the coil sees most of (Huang 1999).</summary>
internal sealed class OverlappingSpheresModel : HeadModel
{
    private readonly SkullInterior interior;
    private readonly WideCoils coils;

    public OverlappingSpheresModel(PlacedHead head)
        : base(head)
    {
        interior = SkullInterior.FromHead(head)!;
        Vec3[] normals = interior.Mesh.VertexNormals();
        double[] areas = Bem.Boundary.FromMesh(interior.Mesh).VertexAreas;
        Point<Head>[] centers = Workers.Map(Layout.Coils.Count, coil => Center(Layout.Coils[coil], normals, areas));
        var centerOf = Layout.Coils.Zip(centers).ToDictionary();
        coils = new(Layout.Coils, coil => centerOf[coil]);
    }

    public override bool IsClosedForm => true;

    public override bool Allows(Point<Head> point) => interior.Allows(point);

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points) =>
        (default, coils.InSphere(points));

    // A patch of surface acts on a coil through the kernel n × d/|d|³, so the patches are weighted by the
    // square of its size. |y|² = 2 c·y + k is linear in the centre c, so the fit needs no start and cannot diverge.
    private Point<Head> Center(PlacedCoil coil, Vec3[] normals, double[] areas)
    {
        Point<Head> origin = Head.Sphere.Center;
        double Weight(int vertex)
        {
            Vec3 apart = coil.Center - interior.Mesh.Vertices[vertex];
            double across = normals[vertex].Cross(apart).Norm;
            return Math.Sqrt(areas[vertex]) * across / Math.Pow(apart.Norm, 3);
        }

        var system = new Matrix(areas.Length, 5);
        for (int vertex = 0; vertex < areas.Length; vertex++)
        {
            Vec3 at = interior.Mesh.Vertices[vertex] - origin;
            double weight = Weight(vertex);
            Span<double> row = system.Row(vertex);
            row[0] = 2 * weight * at.X;
            row[1] = 2 * weight * at.Y;
            row[2] = 2 * weight * at.Z;
            row[3] = weight;
            row[4] = weight * at.Dot(at);
        }

        // The last column is the right-hand side.
        Matrix products = system.TransposeTimes(system);
        Matrix normal = products.Block(0, 0, 4, 4);
        Matrix wanted = products.Block(0, 4, 4, 1);
        Matrix fitted = CholeskyFactor.Factor(normal).Solve(wanted);
        return origin + new Vec3(fitted[0, 0], fitted[1, 0], fitted[2, 0]);
    }
}
