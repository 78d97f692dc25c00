using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Statistics;
using Foci.Workflows;

namespace Foci.Validation.Darvas2004;

/// <summary>151 axial gradiometers with white noise, over a cortex of sources along its normals.</summary>
internal sealed class Helmet
{
    public const double RateHz = 250;
    public const double NoiseTesla = 1e-13;
    public const double PatchCm2 = 2;

    private readonly NoiseCovariance noise;

    public Helmet(StudyOptions options, RunLog log)
    {
        HeadAnatomy anatomy = HeadSetup.Place(SensorArrays.TenTwenty, new() { Head = options.HeadPath }).Anatomy
            ?? throw new InputException(
                "This study needs a head with a cortex. Give --head a folder from 'foci head', or leave it out."
            );
        PlacedHead head = SensorPlacement.OnHead(SensorArrays.Helmet(151, anatomy), anatomy);
        Cortex = LeadField.Compute(
            ForwardModel.Create(head, new() { Kind = ForwardKind.Spheres }, log),
            SourceSpace.Cortex(head, options.Quick ? 800 : 1500, fixedOrientations: true)
        );
        noise = new(
            [.. head.Sensors.Channels.Select(channel => channel.Label)],
            NoiseTesla * NoiseTesla * Matrix.Identity(Channels)
        );
    }

    public LeadField Cortex { get; }

    public IForwardModel Model => Cortex.Model;

    public int Channels => Cortex.Gain.Rows;

    public Matrix Noise(int samples, SeededRandom random) => NoiseTesla * random.Gaussian(Channels, samples);

    /// <summary>Channels × 1, made from every vertex of the source and not from the source space.</summary>
    public Matrix Pattern(SimulatedSource source) => new(Channels, 1, source.Pattern(Model));

    /// <summary>The same pattern with this power, as a fraction of the noise's.</summary>
    public Matrix AtPower(Matrix pattern, double ratio) =>
        NoiseTesla * Math.Sqrt(ratio * Channels / pattern.SumOfSquares()) * pattern;

    public Matrix[] NoiseTrials(int count, int samples, SeededRandom random)
    {
        var trials = new Matrix[count];
        for (int trial = 0; trial < count; trial++)
        {
            trials[trial] = Noise(samples, random);
        }

        return trials;
    }

    public IReadOnlyList<int> PointsNear(SimulatedSource patch, double millimeters) =>
        Froc.Blob(
            Cortex.Sources,
            [.. patch.Elements.Select(element => element.Position)],
            Length.FromMillimeters(millimeters)
        );

    /// <summary>The cortical source nearest to the hand area of one side.</summary>
    public int HandArea(int side)
    {
        Point<Head> place =
            Model.Head.Sphere.Center + (Model.Head.Sphere.Radius.Meters * new Vec3(side * 0.45, 0, 0.62));
        return Enumerable
            .Range(0, Cortex.Sources.Points.Count)
            .MinBy(point => (Cortex.Sources.Points[point] - place).Norm);
    }

    /// <param name="before">How many of the samples precede the event.</param>
    public InverseProblem Problem(IReadOnlyList<Matrix> trials, int before = 0, LeadField? leadField = null)
    {
        var average = new Average(
            Model.Head.Sensors,
            1.0 / trials.Count * trials.Aggregate((sum, trial) => sum + trial),
            RateHz,
            -before / RateHz,
            trials.Count
        )
        {
            Trials = trials.Count > 1 ? trials : [],
        };
        return InverseProblem.Prepare(
            average,
            noise,
            leadField ?? Cortex,
            new(0, average.TimeOf(average.Data.Columns - 1))
        );
    }
}
