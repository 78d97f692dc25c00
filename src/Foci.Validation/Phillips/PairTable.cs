namespace Foci.Validation.Phillips;

/// <summary>What Tables 2 to 5 give for one strength of the priors. Each innermost list has a figure for each solution.</summary>
/// <param name="ByCell">The percentage with both recovered, for each band of power and of separation.</param>
internal sealed record PairTable(string Name, double Weight, double[][] ByCell, double[] Overall)
{
    private static readonly double[][] Table2 =
    [
        [78, 84, 39, 66],
        [62, 56, 53, 69],
        [56, 50, 51, 66],
        [65, 58, 63, 67],
        [74, 76, 36, 68],
        [53, 53, 51, 62],
        [51, 49, 51, 68],
        [28, 25, 37, 42],
        [72, 75, 41, 58],
        [46, 39, 38, 54],
        [40, 41, 40, 55],
        [33, 39, 37, 42],
        [35, 36, 27, 54],
        [30, 24, 22, 44],
        [18, 18, 20, 39],
    ];

    private static readonly double[][] Table4Weak =
    [
        [61, 52, 55],
        [53, 50, 38],
        [54, 51, 33],
        [63, 57, 44],
        [54, 47, 51],
        [43, 43, 34],
        [52, 41, 34],
        [27, 26, 26],
        [52, 53, 49],
        [32, 26, 27],
        [39, 38, 29],
        [41, 34, 37],
        [27, 29, 25],
        [26, 20, 21],
        [18, 21, 25],
    ];

    private static readonly double[][] Table4Strong =
    [
        [52, 62, 55],
        [56, 65, 52],
        [55, 65, 47],
        [64, 72, 58],
        [49, 55, 49],
        [50, 61, 50],
        [53, 58, 53],
        [31, 42, 38],
        [43, 56, 42],
        [34, 42, 32],
        [39, 45, 43],
        [43, 50, 53],
        [33, 32, 38],
        [29, 35, 39],
        [23, 31, 29],
    ];

    public static IReadOnlyList<PairTable> All { get; } =
    [
        new("no prior (Tables 2 and 3)", 0, Table2, [48, 47, 40, 56])
        {
            Bounds =
            [
                [new(12, 96), new(12, 98), new(12, 82), new(28, 82)],
                [new(12, 98), new(12, 99), new(12, 92), new(28, 87)],
                [new(20, 88), new(20, 90), new(20, 83), new(44, 81)],
            ],
            Spurious =
            [
                [2.38, 5.12, 0.53, 1.83],
                [5.50, 10.83, 1.25, 4.39],
            ],
            Rmse =
            [
                [9.93, 9.18, 14.68, 4.31],
                [12.94, 12.01, 18.51, 4.65],
            ],
        },
        new("weak priors (Tables 4 and 5)", 1, Table4Weak, [42, 38, 34])
        {
            Bounds =
            [
                [new(4, 92), new(4, 100), new(12, 86)],
                [new(4, 97), new(4, 100), new(4, 94)],
                [new(12, 94), new(4, 98), new(28, 86)],
            ],
            Spurious =
            [
                [0.57, 0.16, 1.41],
                [2.22, 0.72, 3.34],
            ],
            Rmse =
            [
                [7.27, 5.08, 5.34],
                [9.97, 6.45, 6.16],
            ],
        },
        new("strong priors (Tables 4 and 5)", 4, Table4Strong, [43, 50, 45])
        {
            Bounds =
            [
                [new(4, 98), new(4, 100), new(4, 98)],
                [new(4, 100), new(4, 100), new(4, 99)],
                [new(4, 90), new(4, 100), new(4, 88)],
            ],
            Spurious =
            [
                [0.16, 0.01, 0.76],
                [0.75, 0.05, 1.61],
            ],
            Rmse =
            [
                [5.95, 3.33, 4.40],
                [7.76, 3.45, 4.77],
            ],
        },
    ];

    /// <summary>With one source recovered; then the better and the worse of two.</summary>
    public required ErrorBound[][] Bounds { get; init; }

    /// <summary>With one source recovered, and with both.</summary>
    public required double[][] Spurious { get; init; }

    public required double[][] Rmse { get; init; }
}
