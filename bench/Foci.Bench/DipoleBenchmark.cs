using Foci.Anatomy;
using Foci.Formats.Numpy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>
/// A dipole for each sample. Both sides are timed from a solved head, with their whitener and their grid of first guesses.
/// Ours is repeated until the runtime has finished compiling it.
/// </summary>
internal sealed class DipoleBenchmark : Benchmark
{
    public override string Name => "dipole";

    public override IEnumerable<Measurement> Run(bool large)
    {
        string folder = Shared("data/sample");
        yield return Fit(
            "MEG, sphere",
            "sphere",
            SampleAverage.MegSphere,
            large ? new(-0.199, 0.499) : new(0.06, 0.16)
        );
        var bem = new HeadOptions
        {
            Head = Path.Combine(folder, "bem", "sample-1280-1280-1280-bem.fif"),
            Trans = Path.Combine(folder, "sample-trans.fif"),
        };
        yield return Fit("MEG and EEG, BEM", "bem", bem, large ? new(0.06, 0.16) : new(0.075, 0.105));
    }

    private Measurement Fit(string title, string model, HeadOptions head, Interval window)
    {
        var sample = new SampleAverage(Shared("data/sample"), head);
        InverseProblem Problem() =>
            sample.Problem(
                LeadField.Compute(sample.Model, SourceSpace.Grid(sample.Model.Head, Length.FromMillimeters(10))),
                window
            );
        MovingDipole? ours = null;
        double seconds = Time(runs: 6, job: () =>
            ours = (MovingDipole)new DipoleFit(new() { DipoleModel = DipoleModel.Moving }).Solve(Problem())
        );
        string file = Path.Combine(Scratch, "dipoles.npy");
        var peer = Peer(
            "inverse.py",
            Shared("data/sample"),
            model,
            file,
            Invariant($"{window.Start}"),
            Invariant($"{window.End}")
        );
        Matrix theirs = NpyFile.Read(file);
        Point<Head> Theirs(int row) => new(theirs[row, 0], theirs[row, 1], theirs[row, 2]);
        double[] gaps = [.. ours!.Track.Select((dipole, row) => dipole.Position.DistanceTo(Theirs(row)).Millimeters)];
        int[] apart = [.. Enumerable.Range(0, gaps.Length).Where(row => gaps[row] > 4)];
        int[] worse = [.. apart.Where(row => ours.Track[row].GoodnessOfFit <= theirs[row, 3])];
        var boundary = HeadBoundary.ForProblem(Problem());
        int missed = worse.Count(row => !boundary.Touches(Theirs(row)));
        return new(
            $"Dipole fit, {title}",
            seconds,
            "MNE",
            peer["seconds"],
            Invariant(
                $"{gaps.Length} samples; median distance {gaps.Order().ElementAt(gaps.Length / 2):F2} mm; of {apart.Length} over 4 mm, MNE's fits better in {worse.Length}, and lies in the brain in {missed} of those"
            )
        );
    }
}
