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
        Matrix courses = Matrix.From(Kept, data.Rows, (_, _) => random.NextDouble() - 0.5) * data;
        for (int iteration = 0; ; iteration++)
        {
            ScanBasis.Orthonormalize(courses, 0, 0, Kept, 1e-12 * Math.Sqrt(courses.SumOfSquares()));
            Matrix values = data.TimesTranspose(courses);
            if (iteration == Iterations - 1)
            {
                return new(values, total);
            }

            courses = values.TransposeTimes(data);
        }
    }
}
