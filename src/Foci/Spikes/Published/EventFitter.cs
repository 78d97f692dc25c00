using System.Numerics.Tensors;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse.Scan;
using Foci.Numerics;
using static Foci.Spikes.Pages.Vectors;

namespace Foci.Spikes.Published;

/// <summary>A dipole that RAP-MUSIC found in an event.</summary>
/// <param name="Correlation">With the event's signal subspace.</param>
/// <param name="Field">Its topography, of unit length.</param>
/// <param name="Waveform">Its time course around the peak, of unit length.</param>
internal sealed record EventDipole(
    ComponentPeak Event,
    Point<Head> Position,
    double Correlation,
    double[] Field,
    double[] Waveform
)
{
    public DetectedEvent ToEvent() => new(Event.TimeSeconds, Position, Correlation * Correlation, Event.Height);

    /// <summary>Between the two signals at the sensors, each of unit length: from 0 for the same to 2 for opposite ones.</summary>
    public double WaveformDistance(EventDipole other)
    {
        double fields = TensorPrimitives.Dot<double>(Field, other.Field);
        double waveforms = TensorPrimitives.Dot<double>(Waveform, other.Waveform);
        return Math.Sqrt(Math.Max(0, 2 - (2 * fields * waveforms)));
    }
}

/// <summary>RAP-MUSIC on the grid for thousands of single events, with the lead field prepared once (Ossadtchi 2004, section 2.2.3).</summary>
internal sealed class EventFitter
{
    private const double HalfWindowSeconds = 0.016;
    private const int MostDimensions = 4;
    private const double RankTolerance = 1e-10;

    /// <summary>A further dipole must fit this well, however lenient the options are with the first.</summary>
    private const double LeastFurtherFit = 0.8;

    private readonly IReadOnlyList<Point<Head>> points;
    private readonly Matrix metric;
    private readonly Matrix gain;
    private readonly ScanBasis basis;
    private readonly double leastFit;
    private readonly int half;

    public EventFitter(Components components, LeadField leadField, DetectionOptions options)
    {
        // Fits are judged at the sensors, and not among the components.
        var background = SymmetricEigen.Decompose(components.Topographies.TransposeTimes(components.Topographies));
        double meanPower = background.Values.Average();
        metric = background.Apply(power => Math.Sqrt(Math.Max(0, power / meanPower)));
        gain = metric * components.FromSensorSpace * components.SensorSpace * leadField.Gain;
        points = leadField.Sources.Points;
        basis = ScanBasis.FromGain(gain);
        leastFit = Math.Max(options.MinimumFit, LeastFurtherFit);
        half = Math.Max(1, components.Signal.Samples(HalfWindowSeconds));
    }

    /// <summary>The best dipole, however poor, and then any others that fit well enough.</summary>
    public List<EventDipole> Fit(ComponentPeak peak)
    {
        Matrix window = metric * peak.Window;
        Matrix rest = window.ColumnRange((window.Columns / 2) - half, (2 * half) + 1);
        Matrix restOfGain = gain;
        Matrix subspace = Subspace(rest, MostDimensions);
        ScanBasis scanned = basis;
        List<EventDipole> dipoles = [];
        while (true)
        {
            PointFit best = BestPoint(scanned, subspace);
            double correlation = Math.Sqrt(Math.Min(1, best.Power));
            if (dipoles.Count > 0 && !(correlation >= leastFit))
            {
                return dipoles;
            }

            Matrix axes = scanned.Rows.Block(3 * best.Point, 0, 3, scanned.Rows.Columns);
            Matrix field = new Matrix(1, 3, [best.Moment.X, best.Moment.Y, best.Moment.Z]) * axes;
            dipoles.Add(new(peak, points[best.Point], correlation, field.Data, Unit((field * window).Data)));
            if (subspace.Rows == 1)
            {
                return dipoles;
            }

            // The subspace loses a dimension with each dipole (Mäkelä 2018).
            rest -= field.TransposeTimes(field * rest);
            restOfGain -= field.TransposeTimes(field * restOfGain);
            subspace = Subspace(rest, subspace.Rows - 1);
            scanned = ScanBasis.FromGain(restOfGain);
        }
    }

    /// <summary>The first left singular vectors, as rows (eq. 9).</summary>
    private static Matrix Subspace(Matrix window, int most)
    {
        var eigen = SymmetricEigen.Decompose(window.TransposeTimes(window));
        int count = Math.Clamp(eigen.Rank(RankTolerance), 1, most);
        Matrix vectors = eigen.Vectors.ColumnRange(0, count).Transposed().TimesTranspose(window);
        for (int row = 0; row < count; row++)
        {
            Unit(vectors.Row(row)).CopyTo(vectors.Row(row));
        }

        return vectors;
    }

    private static PointFit BestPoint(ScanBasis scanned, Matrix subspace)
    {
        Matrix overlaps = scanned.Rows.TimesTranspose(subspace);
        PointFit best = default;
        for (int point = 0; point < scanned.Count; point++)
        {
            // The whole overlap bounds its largest singular value, and rules out most points.
            double bound = TensorPrimitives.SumOfSquares<double>(
                overlaps.Data.AsSpan(3 * point * subspace.Rows, 3 * subspace.Rows)
            );
            if (bound > best.Power)
            {
                PointFit fit = FitAt(overlaps, point);
                best = fit.Power > best.Power ? fit : best;
            }
        }

        return best;
    }

    /// <summary>The largest squared singular value of a point's three rows and its direction, by power iteration.</summary>
    private static PointFit FitAt(Matrix overlaps, int point)
    {
        int first = 3 * point;
        Span<Vec3> columns = stackalloc Vec3[overlaps.Columns];
        Vec3 direction = default;
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = new(overlaps[first, column], overlaps[first + 1, column], overlaps[first + 2, column]);
            direction = columns[column].Norm > direction.Norm ? columns[column] : direction;
        }

        int iterations = columns.Length == 1 ? 1 : 20;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            Vec3 unit = direction.Unit;
            direction = default;
            foreach (Vec3 column in columns)
            {
                direction += column.Dot(unit) * column;
            }
        }

        return new(point, direction.Norm, direction.Unit);
    }

    private readonly record struct PointFit(int Point, double Power, Vec3 Moment);
}
