using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>The orthonormal spatial modes that keep most of what grey matter and coherence along the cortex predict (Phillips 2002).</summary>
public sealed class InformedBasis
{
    // Time grows with the points times the square of the modes: at this size, to some minutes and a few GiB.
    private const int MostPoints = 50_000;

    private InformedBasis(CorticalSheet sheet, double[] variances, Matrix functions)
    {
        Sheet = sheet;
        Variances = variances;
        Functions = functions;
    }

    public CorticalSheet Sheet { get; }

    /// <summary>The eigenvalue of each mode, largest first, relative to the mean over all the sources.</summary>
    public IReadOnlyList<double> Variances { get; }

    /// <summary>Modes × source points.</summary>
    internal Matrix Functions { get; }

    /// <summary>Computes the basis, or finds it in the cache.</summary>
    /// <param name="width">The σ of the Gaussian of path length.</param>
    public static InformedBasis Of(CorticalSheet sheet, Length width, RunLog? log = null) =>
        FindOrCompute(sheet, width, ContentCache.Default, log);

    internal static InformedBasis FindOrCompute(CorticalSheet sheet, Length width, ContentCache cache, RunLog? log)
    {
        Require.Positive(width.Meters, "The width of the basis functions");
        RequireSize(sheet.Density.Length, sheet.Sources.Spacing, width);
        double[] content =
        [
            width.Meters,
            .. sheet.Density,
            .. sheet.Links.SelectMany(links =>
                links.SelectMany(link => (double[])[link.Point, link.Length]).Append(-1)
            ),
        ];
        Matrix[] stored = cache.GetOrCompute("basis1", [new(1, content.Length, content)], () =>
        {
            void Progress(double fraction) => log?.Progress("Computing the basis functions", fraction);
            Progress(0);
            LeadingEigen modes = PrincipalModes.Find(new Coherence(sheet, width), Progress);
            Progress(1);
            return [new(1, modes.Values.Length, modes.Values), modes.Rows];
        });
        return new(sheet, stored[0].Data, stored[1]);
    }

    private static void RequireSize(int points, Length spacing, Length width)
    {
        // A mode for every few squares of the width on the sheet.
        double modes = Math.Min(0.5, 0.25 * Math.Pow(spacing.Meters / width.Meters, 2)) * points;
        if (points > MostPoints || modes * points > 1.2e8)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"ibf: a basis {width} wide on {points} points would not fit in memory. Give a coarser --grid or a larger --basis-width."
                )
            );
        }
    }
}
