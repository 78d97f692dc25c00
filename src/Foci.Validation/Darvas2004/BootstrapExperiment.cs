using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Scanning;
using Foci.Numerics;
using Foci.Simulation;
using Foci.Statistics;
using static System.FormattableString;

namespace Foci.Validation.Darvas2004;

/// <summary>Figure 5: confidence ellipsoids for the responses to four fingers. The paper's recording is not public, so these are simulated.</summary>
internal sealed class BootstrapExperiment
{
    private const int Trials = 100;
    private const int Samples = 6;
    private const int Digits = 4;
    private const double TrialPower = 0.1;
    private const double DigitSpacing = 0.006;

    private readonly Helmet helmet;
    private readonly StudyOptions options;
    private readonly LeadField grid;
    private readonly Point<Head> hand;

    public BootstrapExperiment(Helmet helmet, StudyOptions options)
    {
        this.helmet = helmet;
        this.options = options;
        grid = LeadField.Compute(helmet.Model, SourceSpace.Grid(helmet.Model.Head, Length.FromMillimeters(15)));
        hand = helmet.Cortex.Sources.Points[helmet.HandArea(-1)] + new Vec3(0.005, 0, -0.005);
    }

    public StudySection Run(RunLog log)
    {
        log.Progress("Bootstrap", 0);
        int runs = options.Runs ?? (options.Quick ? 8 : 100);
        var rapMusic = new RapMusic(new() { MaxSources = 1 });
        BootstrapCluster[] digits = [.. Enumerable.Range(0, Digits).Select(digit => Resample(digit, rapMusic))];
        BootstrapCluster[] repeats = Workers.Map(runs, run => Resample(Digits + run, method: null));
        int missed = Enumerable.Range(0, runs).Count(run => repeats[run].Region?.Contains(PlaceOf(run)) != true);
        double[] heights = [.. digits.Select(cluster => cluster.Estimate.Offset.Z)];
        bool ordered = heights.SequenceEqual(heights.OrderDescending());
        IEnumerable<string> axes = digits.Select(cluster => Compare.Text(1000 * cluster.Axes[0].Norm, "F1"));
        double withinTwo = 100 * repeats.Average(ShareWithinTwoDeviations);
        StudyRow[] rows =
        [
            Compare.Claim("The four digits lie in their order", "yes", ordered ? "yes" : "no", "all four", ordered),
            new("Longest axes, one standard deviation (mm)", "", string.Join(", ", axes)),
            Compare.Figures("Resamples within two standard deviations (%)", 87, withinTwo, Tolerance.Successes, "F0"),
            new("The 95% ellipsoid holds the true dipole", "", $"{runs - missed} of {runs}"),
        ];
        string text = Invariant(
            $"Four dipoles {1000 * DigitSpacing:0} mm apart in the left hand area, each in {Trials} trials that vary by ±50% and have {TrialPower} of the noise's power. The clusters are those of RAP-MUSIC. Coverage is over {runs} new experiments, with dipole fits and the true head model. The paper's 87% is that of two dimensions; three give 74%."
        );
        return new("Bootstrap confidence ellipsoids (figure 5)", text, rows)
        {
            Plots = [new("Resampled dipoles, from behind", "x (mm)", "z (mm)", [.. digits.Select(FromBehind)])],
        };
    }

    private static StudySeries FromBehind(BootstrapCluster cluster, int digit) =>
        new(
            $"digit {digit + 1}",
            [.. cluster.Positions.Select(place => (place.Millimeters.X, place.Millimeters.Z))],
            Joined: false
        );

    private static double ShareWithinTwoDeviations(BootstrapCluster cluster)
    {
        Vec3 mean =
            cluster.Positions.Aggregate(default(Vec3), (sum, place) => sum + place.Offset) / cluster.Positions.Count;
        double SquaredDeviations(Point<Head> place) =>
            cluster.Axes.Sum(axis => Math.Pow((place.Offset - mean).Dot(axis) / axis.Dot(axis), 2));
        return Rate.Among(cluster.Positions, place => SquaredDeviations(place) <= 2 * 2).Share;
    }

    /// <summary>The runs take the digits in turn.</summary>
    private Point<Head> PlaceOf(int run) => hand + (run % Digits * DigitSpacing * new Vec3(-0.6, 0, -0.8));

    /// <param name="method">Null for a dipole fit, which each resample then only refines.</param>
    private BootstrapCluster Resample(int run, IInverseMethod? method)
    {
        SeededRandom random = new SeededRandom(options.Seed).Fork(2).Fork(run);
        Matrix pattern = helmet.Pattern(SimulatedSource.Dipole(PlaceOf(run), 1e-8 * Vec3.UnitY));
        Matrix response = helmet.AtPower(pattern, TrialPower) * Matrix.From(1, Samples, (_, _) => 1);
        var trials = new Matrix[Trials];
        for (int trial = 0; trial < Trials; trial++)
        {
            trials[trial] = (random.Uniform(0.5, 1.5) * response) + helmet.Noise(Samples, random);
        }

        InverseProblem problem = helmet.Problem(trials, leadField: grid);
        Point<Head> found = (method ?? new DipoleFit()).Solve(problem).Sources[0].Position;
        var resampling = new StatisticsOptions { Resamples = options.Quick ? 40 : 100, Seed = run };
        return DipoleBootstrap.Run(problem, [found], method, resampling)[0];
    }
}
