using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;
using Foci.Simulation;
using Foci.Spikes;
using static Foci.Tests.Spikes.SimulatedEeg;

namespace Foci.Tests.Spikes;

public class SpikeDetectorTests
{
    [Fact]
    public void SeparatesTwoFoci()
    {
        var eeg = new SimulatedEeg(1, blinksPerMinute: 12);
        double[] times = eeg.Times(36),
            left = eeg.AddSpikes(LeftTemporal, [.. times.Where((_, index) => index % 3 > 0)]),
            right = eeg.AddSpikes(RightParietal, [.. times.Except(left)]);
        Detection detection = eeg.Detect();
        Assert.Equal(2, detection.Clusters.Count);
        AssertFinds(detection.Clusters.MaxBy(cluster => Hits(cluster, left))!, LeftTemporal, left);
        AssertFinds(detection.Clusters.MaxBy(cluster => Hits(cluster, right))!, RightParietal, right);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void FindsATemporalFocusInMeg(bool asPublished)
    {
        IForwardModel model = ForwardModel.Create(SensorPlacement.OnSphere(SensorArrays.Helmet(32)));
        Point<Head> place = model.Head.Sphere.Center + new Vec3(0.055, 0.01, 0);
        (Recording recording, SimulatedTruth truth) = Simulator.Run(
            model,
            new()
            {
                Seconds = 60,
                RateHz = 250,
                Foci =
                [
                    new(SimulatedSource.Dipole(place, 1e-7 * Vec3.UnitZ))
                    {
                        PeakToBackground = 5,
                        Train = SpikeTrain.Counted(20),
                    },
                ],
            }
        );
        var leadField = LeadField.Compute(model, SourceSpace.Grid(model.Head, Length.FromMillimeters(10)));
        Detection detection = new SpikeDetector(new() { AsPublished = asPublished }).Detect(
            Band.Spikes.Filter(recording),
            leadField
        );

        // The paper's chain ends at 0.3 false detections for each spike.
        AssertFinds(detection.Clusters[0], place, [.. truth.Foci[0].SpikeTimesSeconds], mostFalse: asPublished ? 6 : 1);
    }

    [Fact]
    public void ScalePolarityAndThreadsChangeNothing()
    {
        var eeg = new SimulatedEeg(2);
        eeg.AddSpikes(LeftTemporal, eeg.Times(15));
        SpikeCluster usual = Assert.Single(eeg.Detect().Clusters);
        using var scope = Workers.Use(3);
        SpikeCluster other = Assert.Single(Detect(new MemoryRecording(Sensors, Rate, -1e9 * eeg.Data)).Clusters);
        Assert.Equal(
            usual.Events.Select(spike => (Math.Round(spike.TimeSeconds, 3), spike.Position)),
            other.Events.Select(spike => (Math.Round(spike.TimeSeconds, 3), spike.Position))
        );
    }

    [Fact]
    public void TimesCountPausesAtAnyRate()
    {
        var eeg = new SimulatedEeg(3);
        double[] times = eeg.AddSpikes(RightParietal, eeg.Times(18));
        const int Factor = 5,
            Half = Factor * Rate * Seconds / 2;
        Matrix fast = Matrix.From(eeg.Data.Rows, 2 * Half, (row, sample) =>
            double.Lerp(
                eeg.Data[row, sample / Factor],
                eeg.Data[row, Math.Min((sample / Factor) + 1, eeg.Data.Columns - 1)],
                sample % Factor / (double)Factor
            )
        );
        Detection detection = Detect(
            new MemoryRecording(
                new(Sensors, Factor * Rate, [new(0, Half, 0), new(Half, Half, 1000 + (Seconds / 2))]),
                fast
            )
        );
        Assert.Equal(
            times.Select(time => time < Seconds / 2 ? time : time + 1000),
            Assert.Single(detection.Clusters).Events.Select(spike => spike.TimeSeconds),
            (a, b) => Math.Abs(a - b) < 1.0 / Rate
        );
    }

    [Fact]
    public void FindsSpikesInABipolarMontage()
    {
        var eeg = new SimulatedEeg(4);
        double[] times = eeg.AddSpikes(LeftTemporal, eeg.Times(15));
        var chain = new SensorArray([
            .. Sensors.Channels.Zip(Sensors.Channels.Skip(1), (first, second) =>
                first with
                {
                    Reference = second.Electrode,
                }
            ),
        ]);
        Matrix differences = Matrix.From(eeg.Data.Rows - 1, eeg.Data.Columns, (row, sample) =>
            eeg.Data[row, sample] - eeg.Data[row + 1, sample]
        );
        Assert.Equal(
            times.Length,
            Hits(Assert.Single(Detect(new MemoryRecording(chain, Rate, differences)).Clusters), times)
        );
    }

    [Fact]
    public void KeepsRunsOfSpikes()
    {
        var eeg = new SimulatedEeg(5);
        double[] times = eeg.AddSpikes(
            RightParietal,
            [.. eeg.Times(6).SelectMany(start => Enumerable.Range(0, 5).Select(index => start + (index / 3.0)))]
        );
        Assert.InRange(Hits(Assert.Single(eeg.Detect().Clusters), times), 27, 30);
    }

    [Fact]
    public void ThreeLikeSpikesAreAFocusAndNoSmallWaveJoinsThem()
    {
        var eeg = new SimulatedEeg(6, blinksPerMinute: 12);
        double[] times = eeg.AddSpikes(LeftTemporal, eeg.Times(3));
        eeg.Add(FieldOf(LeftTemporal), 1.2, eeg.Times(40), Waveform.SpikeAndWave.At);
        SpikeCluster cluster = Assert.Single(eeg.Detect().Clusters);
        Assert.Equal(3, Hits(cluster, times));
        Assert.InRange(cluster.Events.Count, 3, 5);
    }

    [Fact]
    public void TwoSpikesAreListedAsIsolated()
    {
        var eeg = new SimulatedEeg(6, blinksPerMinute: 12);
        double[] times = eeg.AddSpikes(LeftTemporal, eeg.Times(2));
        Detection detection = eeg.Detect();
        Assert.Empty(detection.Clusters);
        Assert.Equal(times, detection.Isolated.Take(2).Select(spike => spike.TimeSeconds).Order(), (a, b) =>
            Math.Abs(a - b) < 0.02
        );
    }

    /// <summary>The rhythm and the slow waves get the field of a brain source, so that only their shape gives them away.</summary>
    [Theory]
    [InlineData("blinks")]
    [InlineData("heart")]
    [InlineData("electrode")]
    [InlineData("muscle")]
    [InlineData("rhythm")]
    [InlineData("slow waves")]
    public void ArtifactsMakeNoFocusAndHideNone(string kind)
    {
        var eeg = new SimulatedEeg(7, blinksPerMinute: kind == "blinks" ? 30 : 0);
        var random = new SeededRandom(7);
        double[] field = FieldOf(RightParietal);
        void AddMuscle()
        {
            double[] bursts = eeg.Times(30);
            foreach (string electrode in (string[])["F8", "T8", "P8"])
            {
                double[] under =
                [
                    .. Sensors.Channels.Select(channel => channel.Electrode!.Name == electrode ? 1.0 : 0),
                ];
                eeg.Add(under, 8, bursts, time => Bump(time, 0.15) * random.Gaussian());
            }
        }

        Action add = kind switch
        {
            "heart" => () =>
                eeg.Add(
                    [
                        .. Sensors.Channels.Select(channel =>
                            channel.Electrode!.Position!.Value.Offset.Dot(new(1, 0.4, 0.3))
                        ),
                    ],
                    5,
                    Enumerable.Range(0, 110).Select(beat => (0.83 * beat) + random.Uniform(0, 0.05)),
                    time => Bump(time, 0.012)
                ),
            "electrode" => () =>
                eeg.Add([.. field.Select((_, row) => row == 4 ? 1.0 : 0)], 15, eeg.Times(30), time =>
                    time < 0 ? 0 : Math.Exp(-time / 0.05)
                ),
            "muscle" => AddMuscle,
            "rhythm" => () =>
                eeg.Add(field, 4, eeg.Times(20), time =>
                    Bump(time, 0.25) * (Math.Cos(60 * time) + (0.3 * Math.Cos(120 * time)))
                ),
            "slow waves" => () => eeg.Add(field, 25, eeg.Times(20), time => Bump(time, 0.1)),
            _ => () => { },
        };
        add();
        Detection without = eeg.Detect();
        Assert.Empty(without.Clusters);
        Assert.NotNull(without.NoFocusReason);

        double[] times = eeg.AddSpikes(LeftTemporal, eeg.Times(20));
        Assert.InRange(Hits(Assert.Single(eeg.Detect().Clusters), times), 17, 20);
    }

    [Fact]
    public void TransientsThatFollowTheEcgAreCardiacHoweverRare()
    {
        var eeg = new SimulatedEeg(8);
        double[] beats = eeg.Times(90);
        eeg.AddSpikes(LeftTemporal, [.. beats.Where((_, index) => index % 5 == 0)]);
        Recording WithEcg(double[] times) =>
            new MemoryRecording(
                new([.. Sensors.Channels, new("ECG", ChannelKind.Ecg)]),
                Rate,
                new Matrix(
                    eeg.Data.Rows + 1,
                    eeg.Data.Columns,
                    [
                        .. eeg.Data.Data,
                        .. Enumerable
                            .Range(0, eeg.Data.Columns)
                            .Select(sample => Bump(((double)sample / Rate) - times[sample / Rate], 0.015)),
                    ]
                )
            );
        Assert.Contains("heartbeat", Detect(WithEcg(beats)).NoFocusReason);
        Assert.Single(Detect(WithEcg(eeg.Times(90))).Clusters);
    }

    [Theory]
    [InlineData(5, 1, "too short")]
    [InlineData(60, 0, "flat")]
    [InlineData(60, double.NaN, "flat or artifact")]
    public void SaysWhyThereIsNothingToSearch(int seconds, double level, string reason) =>
        Assert.Contains(
            reason,
            Detect(
                new MemoryRecording(Sensors, Rate, level * new SeededRandom(0).Gaussian(19, seconds * Rate))
            ).NoFocusReason
        );

    [Fact]
    public void OneSignalOnEveryChannelIsFlat()
    {
        Matrix common = new SeededRandom(0).Gaussian(1, 60 * Rate);
        Assert.Contains(
            "flat",
            Detect(
                new MemoryRecording(Sensors, Rate, Matrix.From(19, common.Columns, (_, sample) => common[0, sample]))
            ).NoFocusReason
        );
    }

    [Theory]
    [InlineData(3000, 256, 1, "3000 channels")]
    [InlineData(19, 200_000, 1, "200000 Hz")]
    [InlineData(19, 20, 1, "20 Hz")]
    [InlineData(19, 256, 40, "40 days")]
    public void RefusesWhatIsBeyondItsLimits(int channels, double rateHz, int days, string culprit)
    {
        static RecordingInfo Info(int channels, double rateHz, int days) =>
            new(
                new([.. Enumerable.Repeat(Sensors.Channels[0], channels)]),
                rateHz,
                [new(0, (long)(days * 86_400 * rateHz), 0)]
            );
        DetectionLimits.Check(Info(1024, 40_000, 14));
        Assert.Contains(
            culprit,
            Assert.Throws<InputException>(() => DetectionLimits.Check(Info(channels, rateHz, days))).Message
        );
    }

    private static void AssertFinds(SpikeCluster cluster, Point<Head> place, double[] truth, int mostFalse = 1)
    {
        Assert.InRange(
            Hits(cluster, truth),
            Math.Max(0.9 * truth.Length, cluster.Events.Count - mostFalse),
            truth.Length
        );
        Assert.InRange(
            Point.Mean([.. cluster.Events.Select(spike => spike.Position)]).DistanceTo(place).Millimeters,
            0,
            12
        );
    }

    private static int Hits(SpikeCluster cluster, double[] truth) =>
        truth.Count(time => cluster.Events.Any(spike => Math.Abs(spike.TimeSeconds - time) < 0.03));
}
