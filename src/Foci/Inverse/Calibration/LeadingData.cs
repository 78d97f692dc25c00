using Foci.Inverse.Scan;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>Whitened data cut down to their strongest time courses, so that a search costs the same for any window.</summary>
/// <param name="Total">The sum of squares before the cut: what is left out counts as unexplained.</param>
internal sealed record LeadingData(Matrix Values, double Total)
{
    private const int Kept = 10;
    private const int Iterations = 2;

    public static LeadingData FromSamples(Matrix data)
    {
        double total = data.SumOfSquares();
        if (data.Columns <= Kept)
        {
            return new(data, total);
        }

        // Subspace iteration (Halko 2011), from the same start for all data.
        var random = new SeededRandom(0);
        Matrix start = Matrix.From(Kept, data.Rows, (_, _) => random.NextDouble() - 0.5);
        Matrix values = OnCourses(data, start * data);
        for (int iteration = 1; iteration < Iterations; iteration++)
        {
            values = OnCourses(data, values.TransposeTimes(data));
        }

        return new(values, total);
    }

    /// <summary>The data's coordinates in these time courses, which are first made orthonormal in place.</summary>
    private static Matrix OnCourses(Matrix data, Matrix courses)
    {
        double roundingError = 1e-12 * Math.Sqrt(courses.SumOfSquares());
        ScanBasis.Orthonormalize(courses, 0, 0, Kept, roundingError);
        return data.TimesTranspose(courses);
    }
}
