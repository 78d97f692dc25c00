using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Calibration;

/// <summary>
/// The cheap search that data and null draws both get: greedy over a coarse grid, then refined off it. The paper's scan
/// of all sets would cost too much for hundreds of draws.
/// </summary>
internal sealed class SetSearch
{
    private const int MostPoints = 600;
    private const int MostPointsInPairs = 200;

    /// <summary>A source stays within this many metres of a point of the source space, or within its spacing if that is larger.</summary>
    private const double LeastReach = 0.012;

    /// <summary>All pairs are tried only where the greedy second source adds this share, which few draws of one source do.</summary>
    private const double PromisingShare = 0.08;
    private readonly CoarseGrid grid;
    private readonly CoarseGrid pairGrid;
    private readonly PositionRefiner refiner;

    public SetSearch(InverseProblem problem)
    {
        grid = new(problem, MostPoints);
        pairGrid = new(problem, MostPointsInPairs);
        Model = ForwardModel.Interpolated(problem.LeadField.Model);
        double reach = Math.Max(LeastReach, problem.Sources.Spacing.Meters);
        var sourceSpace = new PointBins(problem.Sources.Points, reach);
        refiner = new(
            gainAt: positions => problem.Whitener.Apply(Model.Gain(positions)),
            allows: position => sourceSpace.AnyNear(position) && Model.Allows(position)
        );
        var noGain = new Matrix(problem.Data.Rows, 0);
        Empty = new([], noGain, Explained: 0);
    }

    public IForwardModel Model { get; }

    public FreeSet Empty { get; }

    /// <summary>The usual rank of a point: 2 for MEG in a sphere, else 3.</summary>
    public int PointRank => grid.PointRank;

    public FreeSet Refine(Matrix data, Point<Head>[] start) => start.Length == 0 ? Empty : refiner.Refine(data, start);

    /// <summary>Adds the point that helps most, then gives each earlier source the chance of a better place.</summary>
    /// <returns>The smaller set, if no point is far enough from its sources.</returns>
    public FreeSet Grow(Matrix data, FreeSet smaller)
    {
        if (grid.BestAddition(data, smaller.Positions, smaller.Gain) is not { } addition)
        {
            return smaller;
        }

        FreeSet set = Refine(data, [.. smaller.Positions, addition.Point]);
        for (int turn = 0; turn < smaller.Positions.Length; turn++)
        {
            set = ReconsiderFirst(data, set);
        }

        bool isPair = smaller.Positions.Length == 1;
        bool isPromising = set.Explained > (1 + PromisingShare) * smaller.Explained;
        return isPair && isPromising ? BestOfAllPairs(data, set) : set;
    }

    /// <summary>Moves the first source if a grid point does better beside the others. Either way it becomes the last.</summary>
    private FreeSet ReconsiderFirst(Matrix data, FreeSet set)
    {
        Point<Head>[] others = set.Positions[1..];
        Matrix othersGain = set.Gain.ColumnRange(3, set.Gain.Columns - 3);
        Addition? best = grid.BestAddition(data, others, othersGain);
        if (best is { } rival && rival.Explained > set.Explained)
        {
            return Refine(data, [.. others, rival.Point]);
        }

        Matrix firstGain = set.Gain.ColumnRange(0, 3);
        Point<Head> first = set.Positions[0];
        Matrix rotatedGain = Matrix.JoinColumns(othersGain, firstGain);
        return new([.. others, first], rotatedGain, set.Explained);
    }

    /// <summary>The best single source may lie between two synchronous ones, and then no addition to it leads to them.</summary>
    private FreeSet BestOfAllPairs(Matrix data, FreeSet greedy)
    {
        Point<Head>[] start = pairGrid.BestPair(data);
        if (start.Length != 2 || !PositionRefiner.AreApart(start))
        {
            return greedy;
        }

        FreeSet pair = Refine(data, start);
        return pair.Explained > greedy.Explained ? pair : greedy;
    }
}
