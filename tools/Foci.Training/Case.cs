using Foci.Recordings;
using Foci.Spikes.Pages;

namespace Foci.Training;

internal enum Truth
{
    None,
    Sporadic,
    Periodic,

    /// <summary>A patient's own clip, in which not every discharge is known.</summary>
    RealPeriodic,
}

/// <param name="Fold">That of the person whose background or discharges it has.</param>
/// <param name="IsReal">Whether the background is a real one.</param>
internal sealed record Origin(string Person, int Fold, bool IsReal, string Kind = "background");

/// <summary>A short recording, and the times of the discharges in it.</summary>
internal sealed record Case(Setup Setup, Origin Origin, Recording Recording, Truth Truth, IReadOnlyList<double> Times)
{
    /// <summary>Whether each discharge would be one to a reader if it stood alone.</summary>
    public bool IsSharp { get; init; }

    public IEnumerable<Page> Pages()
    {
        Segment[] whole = ReviewSignal.UsableStretches(Recording.Info, []);
        return new ReviewSignal(Recording, whole, Setup.Atlas.Montage).Sweep(page => page);
    }

    /// <summary>In seconds, to the nearest discharge.</summary>
    public double DistanceTo(double seconds) =>
        Times.Select(time => Math.Abs(time - seconds)).DefaultIfEmpty(double.MaxValue).Min();
}
