using Foci.Anatomy;
using Foci.Forward.Bem;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Shell;

/// <summary>
/// MEG of one compartment of any shape (Nolte 2003). A coil's lead field differs from a sphere's by the gradient of a
/// harmonic function, which is fitted so that no current of the lead field crosses the inner skull.
/// </summary>
internal sealed class ShellModel : HeadModel
{
    private const int Degree = 16;
    private const int FittedVertices = 2000;
    private static readonly int Functions = SolidHarmonics.Count(Degree);
    private readonly SkullInterior interior;
    private readonly WideCoils coils;
    private readonly Point<Head> center;
    private readonly double radius;
    private readonly Matrix coefficients;

    public ShellModel(PlacedHead head)
        : base(head)
    {
        interior = SkullInterior.FromHead(head)!;
        Mesh<Head> surface = MeshCoarsener<Head>.Resized(interior.Mesh, FittedVertices);
        Point<Head>[] vertices = [.. surface.Vertices];
        center = Point.Mean(vertices);
        radius = vertices.Average(vertex => (vertex - center).Norm);
        coils = new(Layout.Coils, _ => center);

        Vec3[] normals =
        [
            .. surface
                .VertexNormals()
                .Zip(Boundary.FromMesh(surface).VertexAreas, (normal, area) => Math.Sqrt(area) * normal),
        ];
        Matrix AlongNormals(MatrixView field, int rows) =>
            Matrix.From(rows, vertices.Length, (row, vertex) =>
                normals[vertex]
                    .Dot(new(field[row, 3 * vertex], field[row, (3 * vertex) + 1], field[row, (3 * vertex) + 2]))
            );
        Matrix basis = AlongNormals(Gradients(vertices).View, Functions);
        Matrix leak = AlongNormals(coils.InSphere(vertices), Layout.Coils.Count);
        Matrix normal = basis.TimesTranspose(basis);
        normal.AddScaled(1e-12 * normal.Trace() / Functions, Matrix.Identity(Functions));
        coefficients = CholeskyFactor.Factor(normal).Solve(basis.TimesTranspose(leak)).Transposed();
    }

    public override bool Allows(Point<Head> point) => interior.Allows(point);

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points)
    {
        Matrix fields = coils.InSphere(points).Block(0, 0, coefficients.Rows, 3 * points.Length).ToMatrix();
        MatrixProduct.Accumulate(-1, coefficients.View, Gradients(points).View, fields.View);
        return (default, fields.View);
    }

    private Matrix Gradients(ReadOnlySpan<Point<Head>> points)
    {
        var all = new Matrix(Functions, 3 * points.Length);
        Span<Vec3> gradients = stackalloc Vec3[Functions];
        for (int point = 0; point < points.Length; point++)
        {
            SolidHarmonics.Gradients((points[point] - center) / radius, Degree, gradients);
            for (int function = 0; function < Functions; function++)
            {
                (all[function, 3 * point], all[function, (3 * point) + 1], all[function, (3 * point) + 2]) = gradients[
                    function
                ];
            }
        }

        return all;
    }
}
