using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;
using Foci.Workflows;

namespace Foci.Validation.Benar2005;

/// <summary>The two simulations of Bénar 2005, with the paper's own thresholds, beside MUSIC and LORETA.</summary>
internal sealed class BenarStudy : Study
{
    public override string Name => "benar2005";

    public override string Title => "Bénar 2005: statistical maps for EEG dipolar source localization";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        var headOptions = new HeadOptions
        {
            Head = options.HeadPath,
            Grid = Length.FromMillimeters(options.Quick ? 15 : 10),
            Conductivities = new() { Skull = 0.0083 },
        };
        LeadField ideal = HeadSetup.LeadField(HeadSetup.Place(SensorArrays.Eeg(43), headOptions), headOptions, log);
        (PlacedHead head, MemoryRecording background) = EegBackground.Load(
            options,
            headOptions,
            SensorArrays.Eeg(43),
            BenarCase.RateHz,
            log
        );
        LeadField real = options.BackgroundPath is null ? ideal : HeadSetup.LeadField(head, headOptions, log);
        var random = new SeededRandom(options.Seed);
        StudySection Realistic(int snr) =>
            RealisticSection.Run(BenarCase.Realistic(real, background, snr, random.Fork(1)), snr, options);
        return
        [
            IdealizedSection.Run(BenarCase.Idealized(ideal, random.Fork(0)), options.Seed),
            Realistic(100),
            Realistic(50),
            ResidualSection.Run(real, background, options, random.Fork(2)),
        ];
    }
}
