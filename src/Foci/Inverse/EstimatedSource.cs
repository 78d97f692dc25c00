using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse;

/// <param name="Moments">In A·m: x, y and z × samples of the window.</param>
/// <param name="PeakSample">The sample of the window at which the source is reported.</param>
/// <param name="GoodnessOfFit">The share of the whitened data's power that the whole model explains.</param>
public sealed record EstimatedSource(Point<Head> Position, Matrix Moments, int PeakSample, double GoodnessOfFit)
{
    public Vec3 PeakMoment => new(Moments[0, PeakSample], Moments[1, PeakSample], Moments[2, PeakSample]);

    public ConfidenceRegion? Confidence { get; init; }

    /// <summary>Null unless the source was found as a patch of cortex.</summary>
    public SourceExtent? Extent { get; init; }

    /// <summary>
    /// The share of the peak's field, not whitened, that all sources explain together. Null unless they were found as
    /// patches of cortex.
    /// </summary>
    public double? FieldExplained { get; init; }

    /// <summary>Null for a method that gives no confidence.</summary>
    internal Discharges.PlaceOdds? Odds { get; init; }

    /// <summary>The moment along the source's main direction, by SVD (Bénar 2005, fig. 5), positive at the peak.</summary>
    public double[] TimeCourse()
    {
        Matrix course = ThinSvd.Decompose(Moments).U.ColumnRange(0, 1).TransposeTimes(Moments);
        return (course[0, PeakSample] < 0 ? -1 * course : course).Data;
    }
}

/// <summary>Where a source's centre lies, with the probability <paramref name="Level"/>.</summary>
/// <param name="Mask">Nonzero inside. Its lattice runs along the MRI's axes if there is an MRI.</param>
public sealed record ConfidenceRegion(double Level, Volume<Head> Mask)
{
    public double VolumeCm3 =>
        Mask.Values.Count(value => value != 0) * Math.Abs(Mask.Lattice.VoxelToWorld.Determinant) * 1e6;

    public bool Contains(Point<Head> point) => Mask.Nearest(point) != 0;
}
