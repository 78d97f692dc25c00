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

    // Added to the diagonal of the normal equations, as a share of its mean.
    private const double Ridge = 1e-12;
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

        double[] areas = Boundary.FromMesh(surface).VertexAreas;
        Vec3[] normals = [.. surface.VertexNormals().Zip(areas, (normal, area) => Math.Sqrt(area) * normal)];
        Matrix AlongNormals(MatrixView field, int rows) => Matrix.From(rows, vertices.Length, (row, vertex) =>
            {
                int first = 3 * vertex;
                Vec3 vector = new(field[row, first], field[row, first + 1], field[row, first + 2]);
                return normals[vertex].Dot(vector);
            });
        Matrix basis = AlongNormals(Gradients(vertices).View, Functions);
        Matrix leak = AlongNormals(coils.InSphere(vertices), Layout.Coils.Count);
        Matrix normal = basis.TimesTranspose(basis);
        double ridge = Ridge * normal.Trace() / Functions;
        normal.AddScaled(ridge, Matrix.Identity(Functions));
        Matrix overlap = basis.TimesTranspose(leak);
        coefficients = CholeskyFactor.Factor(normal).Solve(overlap).Transposed();
    }

    public override bool Allows(Point<Head> point) => interior.Allows(point);

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points)
    {
        MatrixView inSphere = coils.InSphere(points);
        Matrix fields = inSphere.Block(0, 0, coefficients.Rows, 3 * points.Length).ToMatrix();
        MatrixProduct.Accumulate(-1, coefficients.View, Gradients(points).View, fields.View);
        return (default, fields.View);
    }

    private Matrix Gradients(ReadOnlySpan<Point<Head>> points)
    {
        var all = new Matrix(Functions, 3 * points.Length);
        Span<Vec3> gradients = stackalloc Vec3[Functions];
        for (int point = 0; point < points.Length; point++)
        {
            Vec3 scaled = (points[point] - center) / radius;
            SolidHarmonics.Gradients(scaled, Degree, gradients);
            int first = 3 * point;
            for (int function = 0; function < Functions; function++)
            {
                Vec3 gradient = gradients[function];
                all[function, first] = gradient.X;
                all[function, first + 1] = gradient.Y;
                all[function, first + 2] = gradient.Z;
            }
        }

        return all;
    }
}
