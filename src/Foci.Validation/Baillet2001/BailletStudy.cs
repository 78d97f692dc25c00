using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Validation.Baillet2001;

/// <summary>Each pairing of head model and inverse method that Baillet 2001 tried on a skull phantom.</summary>
internal sealed class BailletStudy : Study
{
    public override string Name => "baillet2001";

    public override string Title => "Baillet 2001: inverse methods and head models on a skull phantom";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        log.Progress("Simulating the phantom", 0);
        var phantom = new SkullPhantom(options);
        IForwardModel sphere = phantom.FieldOf("Sphere").Model;
        SourceSpace grid = SourceSpace.BrainGrid(sphere.Head, Length.FromMillimeters(options.Quick ? 13 : 9.5));
        var volume = new VolumeSections(phantom, LeadField.Compute(sphere, grid));
        log.Progress("Solving the head models", 0);
        return
        [
            Hardness(phantom),
            volume.Dipoles(),
            volume.Loreta(),
            .. CortexSections.Run(phantom),
            PairSection.Run(phantom),
        ];
    }

    /// <summary>Lists run from S1 to S6, and the verdict is on their means.</summary>
    public static StudyRow Means(string quantity, double[] published, double[] ours, Tolerance tolerance)
    {
        // A source for which the paper has no figure is left out of both means.
        double ourMean = ours.Where((_, dipole) => double.IsFinite(published[dipole])).Average();
        double theirMean = published.Where(double.IsFinite).Average();
        return Compare.Figures(quantity, theirMean, ourMean, tolerance) with
        {
            Published = Listed(published, theirMean),
            Ours = Listed(ours, ourMean),
        };
    }

    public static string Listed(double[] values, double mean) =>
        Invariant($"{string.Join(", ", values.Select(value => Compare.Text(value, "F0")))}; mean {mean:F1}");

    private static StudySection Hardness(SkullPhantom phantom)
    {
        Residuals theirs = Residuals.Published;
        Residuals ours = phantom.Residuals;
        static StudyRow Row(string quantity, double published, double ours) =>
            Compare.Figures(quantity, published, ours, Tolerance.Size);
        StudyRow[] rows =
        [
            Row("S1 and S5 in FEManiso (%)", theirs.PairInBestModel, ours.PairInBestModel),
            Row("S1 and S5 in the sphere (%)", theirs.PairInSphere, ours.PairInSphere),
            Row("Single dipoles in the sphere (%)", theirs.SinglesInSphere, ours.SinglesInSphere),
            new("Their mean (%)", Compare.Text(theirs.Mean, "F1"), Invariant($"{ours.Mean:F1}, as set")),
        ];
        string method =
            "The phantom is simulated: the head's skull without a scalp, 60 electrodes, and data from a finer finite-element model whose skull is uneven and anisotropic as in table 1, with 1% noise. "
            + "The paper gives no dipole positions, so ours follow its description. "
            + Invariant(
                $"To be as hard as the real one, each electrode's potential is off by about {100 * phantom.FlawSize:F0}%, the size at which dipoles at the true places leave the paper's residuals (eq. 1) on average."
            );
        return new("Residuals: how hard the phantom is", method, rows);
    }
}
