using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Statistics;

namespace Foci.Validation.Darvas2004;

/// <summary>The four panels of figure 6, prepared once for many sets of trials.</summary>
internal sealed class MapTests
{
    /// <summary>Of the window, and of the time before it.</summary>
    public const int Samples = 5;

    private readonly PermutationTest overTime;
    private readonly PermutationTest plain;
    private readonly PermutationTest smoothed;
    private readonly RandomFieldTest field;

    public MapTests(InverseProblem problem, StatisticsOptions options)
    {
        InverseProblem slice = problem.Slice(0, 1);
        overTime = new(problem, options);
        plain = new(slice, options);
        smoothed = new(slice, options with { Smoothing = Smoothing });
        field = new(slice, options with { Smoothing = Smoothing });
    }

    public static Length Smoothing { get; } = Length.FromMillimeters(20);

    public static IReadOnlyList<string> Names { get; } =
    ["Permutation, space and time", "Permutation, space", "Permutation, space, smoothed", "Random field, smoothed"];

    /// <summary>In the order of <see cref="Names"/>.</summary>
    public SignificanceMap[] Run(IReadOnlyList<Matrix> trials) =>
        [overTime.Run(trials).SpaceAndTime, plain.Run(trials).Space, smoothed.Run(trials).Space, field.Run(trials)];
}
