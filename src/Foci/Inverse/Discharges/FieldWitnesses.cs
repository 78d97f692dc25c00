using System.Numerics.Tensors;

namespace Foci.Inverse.Discharges;

/// <summary>What speaks for a generalized discharge against one patch of cortex.</summary>
/// <param name="SheetEvidence">The log Bayes factor of a sheet over both hemispheres, against any patch.</param>
/// <param name="UnlikeShare">See <see cref="MirrorSymmetry"/>.</param>
/// <param name="PatchMisfit">What the best patch leaves, as a multiple of what noise and model error should.</param>
internal sealed record FieldWitnesses(double SheetEvidence, double? UnlikeShare, double PatchMisfit)
{
    // Each counts within bounds, so that no extreme value overrules the others.
    private const double LeastUnlikeShare = 0.1;
    private const double MostUnlikeShare = 0.6;
    private const double LeastMisfit = 0.5;
    private const double MostMisfit = 2.5;

    /// <summary>
    /// Of the <see cref="Terms"/>: a logistic fit to real periodic discharges and simulated cortex, which
    /// tools/fit-generalized remakes. Real generalized discharges are often lopsided at their peak, so the Bayes factor
    /// counts for less than its face value.
    /// </summary>
    private static readonly double[] Weights = [0.41, -2.42, 0.69, -2.23];

    /// <summary>The three witnesses and a constant; null where symmetry cannot be judged, as in MEG.</summary>
    public double[]? Terms =>
        UnlikeShare is { } share
            ?
            [
                SheetEvidence,
                Math.Log(Math.Clamp(share, LeastUnlikeShare, MostUnlikeShare)),
                Math.Log(Math.Clamp(PatchMisfit, LeastMisfit, MostMisfit)),
                1,
            ]
            : null;

    /// <summary>That the discharge is generalized.</summary>
    public double LogOdds => Terms is { } terms ? TensorPrimitives.Dot<double>(Weights, terms) : SheetEvidence;
}
