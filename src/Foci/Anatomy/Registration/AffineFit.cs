using System.Numerics.Tensors;
using Foci.Anatomy.Imaging;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Registration;

/// <param name="Score">The correlation, lowered where much of the region is outside the image.</param>
internal readonly record struct ScoredAffine(Transform<Mni, Mri> Affine, double Score);

/// <summary>
/// Raises the correlation of an image with the template at one level of detail, by inverse compositional
/// Gauss-Newton steps (Baker and Matthews 2004): the derivatives are the template's, and so are computed once.
/// </summary>
internal sealed class AffineFit
{
    private const int Entries = 12;
    private const int LinearEntries = 9;

    // Two heads never match, which makes the plain step too short.
    private const double Stride = 1.6;

    // The fit has settled when a step moves a point at this radius, in metres, by less than the second length.
    private const double HeadRadius = 0.08;
    private const double Settled = 0.03 * Images.Mm;

    // A pose fails if it shows too little of the region, shows a blank, or gives the head a volume outside these shares.
    private const double Failed = -1;
    private const double LeastSeen = 0.3;
    private const double LargestGain = 1e3;
    private const double LeastVolume = 0.1;
    private const double MostVolume = 2.5;

    // Under this share of the region, the score is lowered.
    private const double AmpleSeen = 0.8;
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
        points = [.. lattice.Centers().Where(region)];
        expected = Array.ConvertAll(points, smooth.Sample);
        var derivatives = new Matrix(points.Length, Entries);
        foreach ((int row, Point<Mni> point) in points.Index())
        {
            Vec3 gradient = smooth.Gradient(point);
            for (int entry = 0; entry < Entries; entry++)
            {
                double lever = entry < LinearEntries ? point.Offset[entry / 3] : 1;
                derivatives[row, entry] = gradient[entry % 3] * lever;
            }
        }

        Matrix freedoms = keepsShape ? Similarities() : Matrix.Identity(Entries);
        Matrix jacobian = derivatives * freedoms;
        var normalEquations = CholeskyFactor.Factor(jacobian.TransposeTimes(jacobian));
        stepOfResiduals = freedoms * normalEquations.Solve(jacobian.Transposed());
    }

    public ScoredAffine Refine(Transform<Mni, Mri> affine, int steps)
    {
        var residuals = new double[points.Length];
        double score = Compare(affine, residuals);
        for (int step = 0; step < steps && score > Failed; step++)
        {
            double[] change = stepOfResiduals.Times(residuals);
            Vec3 Column(int first) => Stride * new Vec3(change[first], change[first + 1], change[first + 2]);
            Vec3 xAxis = Vec3.UnitX + Column(0);
            Vec3 yAxis = Vec3.UnitY + Column(3);
            Vec3 zAxis = Vec3.UnitZ + Column(6);
            Vec3 shift = Column(LinearEntries);
            var update = new Transform<Mni, Mni>(xAxis, yAxis, zAxis, shift);
            affine = update.Inverse().Then(affine);
            score = Compare(affine, residuals);

            double deformation = TensorPrimitives.Norm<double>(change.AsSpan(0, LinearEntries));
            if (shift.Norm + (HeadRadius * deformation) < Settled)
            {
                break;
            }
        }

        return new(affine, score);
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

        bool isPlausible =
            seen > LeastSeen && gain < LargestGain && affine.Determinant is > LeastVolume and < MostVolume;
        double coverage = Math.Min(1, seen / AmpleSeen);
        return isPlausible ? moments.Correlation * Math.Sqrt(coverage) : Failed;
    }
}
