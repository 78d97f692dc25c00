using Foci.Anatomy;
using Foci.Formats;
using Foci.Forward;
using Foci.Geometry;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Validation.Ossadtchi2004;

/// <summary>
/// The paper's simulation (section 3.1): one right temporal dipole, in background from an autoregressive model of a
/// subject at rest. Unless a recording or a head is given, that is 68 axial gradiometers at 250 Hz around a sphere.
/// </summary>
internal sealed class SpikeScene
{
    /// <summary>The order that the paper's cross-validation chose.</summary>
    private const int HighestOrder = 4;

    private const int Gradiometers = 68;

    /// <summary>Stands in for the paper's subject. With this much sensor noise, about as many components hold 95% of the variance.</summary>
    private static readonly RandomDipoleBackground AtRest = new() { Count = 500, SensorNoise = 0.4 };

    private readonly StudyOptions options;
    private readonly LeadField leadField;

    public SpikeScene(StudyOptions options, RunLog log)
    {
        this.options = options;
        var headOptions = new HeadOptions
        {
            Head = options.HeadIsGiven ? options.HeadPath ?? "template" : "sphere",
            Electrodes = options.ElectrodesPath,
            Grid = Length.FromMillimeters(10),
        };
        using Recording? recorded = options.BackgroundPath is { } path ? RecordingFile.Open(path) : null;
        PlacedHead head = recorded is null
            ? Helmet(headOptions)
            : HeadSetup.Place(recorded.Info.Sensors, headOptions, log);
        leadField = HeadSetup.LeadField(head, headOptions, log);
        using Recording subject = recorded is null
            ? SimulateSubject()
            : EegBackground.LongestRun(recorded, head.Sensors, options);
        Background = AutoregressiveBackground.Fit(subject, head.Sensors, HighestOrder, log);
    }

    public AutoregressiveBackground Background { get; }

    public PlacedHead Head => leadField.Model.Head;

    private double Seconds => options.Quick ? 100 : 600;

    private int Spikes => options.Quick ? 25 : 100;

    public string Describe()
    {
        int channels = Head.Sensors.Channels.Count(channel => channel is { IsPlaced: true, IsBad: false });
        string subject = options.BackgroundPath is null
            ? $"{AtRest.Count} random dipoles with sensor noise"
            : "the given recording";
        string head = options.HeadIsGiven ? "the given head" : "one sphere";
        return Invariant(
            $"{channels} channels, {Seconds} s with {Spikes} right temporal spikes. The background is the paper's autoregressive model, of order {Background.Order} in {Background.Components} components (there 4 and 48), fitted to {subject}. Spikes are simulated and fitted in {head}."
        );
    }

    /// <param name="peakToBackground">On the best channel; zero for no spikes.</param>
    public SpikeCase Record(double peakToBackground)
    {
        var focus = new SimulatedFocus(RightTemporal())
        {
            PeakToBackground = Math.Max(peakToBackground, 1e-9),
            Waveform = Waveform.Spike,
            Train = SpikeTrain.Counted(Spikes),
        };
        var simulation = new SimulationOptions
        {
            Seconds = Seconds,
            Background = Background,
            Seed = options.Seed,
            Foci = [focus],
        };
        return new(Simulator.Run(leadField.Model, simulation), leadField, options.Seed);
    }

    private PlacedHead Helmet(HeadOptions headOptions)
    {
        HeadAnatomy? anatomy = options.HeadIsGiven
            ? HeadSetup.Place(SensorArrays.TenTwenty, headOptions).Anatomy
            : null;
        SensorArray sensors = SensorArrays.Helmet(Gradiometers, anatomy);
        return anatomy is null ? SensorPlacement.OnSphere(sensors) : SensorPlacement.OnHead(sensors, anatomy);
    }

    private Recording SimulateSubject() =>
        Simulator
            .Run(
                leadField.Model,
                new()
                {
                    Seconds = 100,
                    RateHz = 250,
                    Background = AtRest,
                    Seed = options.Seed + 1,
                }
            )
            .Recording;

    private SimulatedSource RightTemporal()
    {
        Sphere<Head> sphere = Head.Sphere;
        Vec3 offset = sphere.Radius.Meters * new Vec3(0.6, 0.13, -0.09);
        return SimulatedSource.Dipole(sphere.Center + offset, 1e-7 * offset.Cross(Vec3.UnitY).Unit);
    }
}
