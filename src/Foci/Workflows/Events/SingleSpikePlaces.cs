using Foci.Inverse;
using Foci.Inverse.Calibration;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Workflows.Events;

/// <summary>Fits one dipole to each event, off the grid, for the scatter of single spikes.</summary>
internal static class SingleSpikePlaces
{
    /// <summary>Each event is read when its turn comes, so that any number of them fits in memory.</summary>
    /// <param name="trial">One event's signals, cut and lined up as they were for the average.</param>
    public static SpikeEvent[] Locate(IReadOnlyList<SpikeEvent> events, Func<int, Average> trial, Focus focus)
    {
        InverseProblem problem = focus.Estimates[0].Tracker?.Problem ?? focus.Problem;
        var search = new SetSearch(problem);
        SpikeEvent Located(int index)
        {
            var data = LeadingData.FromSamples(problem.WithData(trial(index).Data).Data);
            if (!(data.Total > 0))
            {
                return events[index];
            }

            FreeSet fit = search.Grow(data.Values, search.Empty);
            return events[index] with { Position = fit.Positions[0], GoodnessOfFit = fit.Explained / data.Total };
        }

        return Workers.Map(events.Count, Located);
    }
}
