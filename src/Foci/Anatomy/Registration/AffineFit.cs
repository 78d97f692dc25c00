using System.Numerics.Tensors;
using Foci.Anatomy.Imaging;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Registration;

/// <summary>
/// Raises the correlation of an image with the template at one level of detail, by inverse compositional
/// Gauss-Newton steps (Baker and Matthews 2004): the derivatives are the template's, and so are computed once.
/// </summary>
internal sealed class AffineFit
{
    private const int Entries = 12;
    private readonly Point<Mni>[] points;
    private readonly double[] expected;
    private readonly Matrix stepOfResiduals;
    private readonly Volume<Mri> image;

    /// <param name="keepsShape">Whether only place, turn and size may change.</param>
    public AffineFit(
        Volume<Mni> template,
        Volume<Mri> image,
        double blur,
        double spacing,
        Func<Point<Mni>, bool> region,
        bool keepsShape
    )
    {
        Volume<Mni> smooth = template.Smoothed(blur);
        Lattice<Mni> lattice = template.Lattice.WithSpacing(spacing);
        this.image = image.Smoothed(0.9 * blur);
        points = [.. Enumerable.Range(0, lattice.Count).Select(lattice.CenterOf).Where(region)];
        expected = Array.ConvertAll(points, smooth.Sample);
        var derivatives = new Matrix(points.Length, Entries);
        foreach ((int row, Point<Mni> point) in points.Index())
        {
            double h = template.Lattice.Spacing();
            double Slope(Vec3 axis) =>
                (smooth.SampleExtended(point + (h * axis)) - smooth.SampleExtended(point + (-h * axis))) / (2 * h);
            Vec3 gradient = new(Slope(Vec3.UnitX), Slope(Vec3.UnitY), Slope(Vec3.UnitZ));
            for (int entry = 0; entry < Entries; entry++)
            {
                derivatives[row, entry] = gradient[entry % 3] * (entry < 9 ? point.Offset[entry / 3] : 1);
            }
        }

        Matrix freedoms = keepsShape ? Similarities() : Matrix.Identity(Entries);
        Matrix jacobian = derivatives * freedoms;
        stepOfResiduals =
            freedoms * CholeskyFactor.Factor(jacobian.TransposeTimes(jacobian)).Solve(jacobian.Transposed());
    }

    /// <returns>The score is the correlation, lowered where much of the region is outside the image.</returns>
    public (Transform<Mni, Mri> Affine, double Score) Refine(Transform<Mni, Mri> affine, int steps)
    {
        var residuals = new double[points.Length];
        double score = Compare(affine, residuals);
        for (int step = 0; step < steps && score > -1; step++)
        {
            // Two heads never match, which makes the plain step too short.
            double[] change = stepOfResiduals.Times(residuals);
            Vec3 Column(int column) =>
                1.6 * new Vec3(change[3 * column], change[(3 * column) + 1], change[(3 * column) + 2]);
            affine = new Transform<Mni, Mni>(
                Vec3.UnitX + Column(0),
                Vec3.UnitY + Column(1),
                Vec3.UnitZ + Column(2),
                Column(3)
            )
                .Inverse()
                .Then(affine);
            score = Compare(affine, residuals);
            if (Column(3).Norm + (0.08 * TensorPrimitives.Norm<double>(change.AsSpan(0, 9))) < 0.03 * Images.Mm)
            {
                break;
            }
        }

        return (affine, score);
    }

    // Columns: growth, three turns and three shifts, each as a change of the twelve entries.
    private static Matrix Similarities()
    {
        var freedoms = new Matrix(Entries, 7);
        for (int axis = 0; axis < 3; axis++)
        {
            int next = (axis + 1) % 3;
            freedoms[4 * axis, 0] = 1;
            freedoms[(3 * axis) + next, 1 + axis] = 1;
            freedoms[(3 * next) + axis, 1 + axis] = -1;
            freedoms[9 + axis, 4 + axis] = 1;
        }

        return freedoms;
    }

    private double Compare(Transform<Mni, Mri> affine, double[] residuals)
    {
        var moments = new Moments();
        for (int index = 0; index < points.Length; index++)
        {
            Point<Mri> at = affine.Apply(points[index]);
            residuals[index] = image.Covers(at) ? image.Sample(at) : double.NaN;
            if (!double.IsNaN(residuals[index]))
            {
                moments.Add(residuals[index], expected[index]);
            }
        }

        double seen = moments.Count / points.Length;
        double gain = Math.Sqrt(moments.VarianceB / moments.VarianceA);
        double offset = moments.MeanB - (gain * moments.MeanA);
        for (int index = 0; index < points.Length; index++)
        {
            residuals[index] = double.IsNaN(residuals[index])
                ? 0
                : (gain * residuals[index]) + offset - expected[index];
        }

        return seen > 0.3 && gain < 1e3 && affine.Determinant is > 0.1 and < 2.5
            ? moments.Correlation * Math.Sqrt(Math.Min(1, seen / 0.8))
            : -1;
    }
}
