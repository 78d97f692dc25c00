using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Reports.Figures;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Reports.Html;

/// <summary>The figures of a focus that show signals: traces, butterflies, scalp maps and time courses.</summary>
internal sealed class FocusSignals
{
    private const double RankTolerance = 1e-6;
    private readonly PlacedHead head;
    private readonly Focus focus;
    private readonly InverseProblem problem;
    private readonly Average average;
    private readonly Interval window;

    public FocusSignals(PlacedHead head, Focus focus)
    {
        this.head = head;
        this.focus = focus;
        problem = focus.Problem;
        average = problem.Average with { Data = problem.Whitener.Subspace.Project(problem.Average.Data) };
        window = new(problem.TimeOf(0), problem.TimeOf(problem.Data.Columns - 1));
        Montages = Montage.All(
            head,
            problem.Whitener.Subspace.Channels,
            average.Data.ColumnRange(problem.FirstSample, problem.Data.Columns)
        );
    }

    public Montage[] Montages { get; }

    private IGrouping<ChannelKind, int>[] Kinds =>
        [
            .. problem
                .Whitener.Subspace.Channels.GroupBy(index => head.Sensors.Channels[index].Kind)
                .OrderBy(kind => kind.Key),
        ];

    private bool IsImage => focus.Estimates[0].Values is not null;

    private Point<Head>[] Positions => [.. focus.Sources.Select(source => source.Position)];

    public Picture[] Traces() =>
        [
            .. Montages.Select(montage => new Picture(
                TraceFigure.ForAverage.Draw(montage, average, window),
                montage.Name
            )),
        ];

    /// <summary>The caption of <see cref="Traces"/>.</summary>
    public string TracesKey()
    {
        string polarity = Kinds.Any(kind => kind.Key == ChannelKind.Eeg) ? "EEG is negative up. " : "";
        return $"{polarity}Left is blue, right orange. The shaded part was fitted.";
    }

    /// <summary>The average of the first kind of sensor, small enough for the first page.</summary>
    public Markup Waves() => Butterfly(Kinds[0].Key, [.. Kinds[0]], height: 165, width: 300);

    /// <summary>Its scalp map at the peak.</summary>
    public Markup PeakMap(string? title = null)
    {
        (string measured, double[] channels) = Measured("Scalp map", PeakSample());
        return ScalpMaps.DrawSingle(
            SensorField.ForChannels(head, Kinds[0].Key, [.. Kinds[0]]),
            title ?? measured,
            channels
        );
    }

    public IEnumerable<Picture> Others()
    {
        IGrouping<ChannelKind, int>[] kinds = Kinds;
        foreach (IGrouping<ChannelKind, int> kind in kinds)
        {
            yield return new(Butterfly(kind.Key, [.. kind], kinds.Length > 1 ? 130 : 170), "");
        }

        (string, double[])[] maps = Maps();
        foreach (IGrouping<ChannelKind, int> kind in kinds)
        {
            string caption = kind == kinds[^1] ? AboutMaps() + BipolarNote() : "";
            yield return new(ScalpMaps.Draw(SensorField.ForChannels(head, kind.Key, [.. kind]), maps), caption);
        }

        Matrix followed = focus.Estimates[0].TestsOrder ? average.Data : problem.Data;
        if (focus.Sources.Count > 0 && followed.Columns > 1)
        {
            yield return new(TimeCourses(), "Each source's moment along its main direction.");
        }
    }

    private string AboutMaps()
    {
        if (focus.Sources.Count == 0)
        {
            return "Scalp map at the largest sample, seen from above.";
        }

        string model = IsImage
            ? "the field of dipoles fitted at the map's peaks"
            : "the field of a dipole at each source";
        return $"Scalp maps from above. The model is {model}; it should look like the measured map.";
    }

    private int PeakSample() =>
        focus.Sources.Count > 0
            ? focus.Sources[0].PeakSample
            : Enumerable
                .Range(0, problem.Data.Columns)
                .MaxBy(sample => problem.Data.ColumnRange(sample, 1).SumOfSquares());

    private (string Title, double[] Channels) Measured(string name, int sample) =>
        ($"{name}, {Wording.Milliseconds(problem.TimeOf(sample))}", average.Data.Column(problem.FirstSample + sample));

    private string BipolarNote() =>
        problem.Whitener.Subspace.Channels.Any(index => head.Sensors.Channels[index].Reference is not null)
            ? " Potentials are estimated from the recorded differences."
            : "";

    private Markup Butterfly(ChannelKind kind, int[] channels, double height, double width = 460)
    {
        (string name, string unit, double perSi) = kind.Display();
        Series[] traces =
        [
            .. channels.Select(index => new Series(
                "",
                [
                    .. average
                        .Data.Row(index)
                        .ToArray()
                        .Select((value, sample) => (1000 * average.TimeOf(sample), perSi * value)),
                ],
                SensorLayout.SideColor(head.DirectionOf(head.Sensors.Channels[index]))
            )
            {
                Weight = channels.Length > 70 ? 0.4 : 0.7,
            }),
        ];
        return new Plot(
            $"Butterfly of all {name} channels",
            "Time (ms)",
            kind == ChannelKind.Eeg ? "EEG (µV)" : $"MEG ({unit})",
            traces
        )
        {
            Width = width,
            Height = height,
            NegativeUp = kind == ChannelKind.Eeg,
            Band = (1000 * window.Start, 1000 * window.End),
        }.Draw();
    }

    private (string, double[])[] Maps()
    {
        int peak = PeakSample();
        if (focus.Sources.Count == 0)
        {
            return [Measured("Measured", peak)];
        }

        // An image spreads its current over many points, so its peaks alone would explain next to nothing.
        IReadOnlyList<EstimatedSource> dipoles = IsImage ? problem.FitMoments(Positions) : focus.Sources;
        var moments = new Matrix(3 * dipoles.Count, 1, [.. dipoles.SelectMany(source => source.Moments.Column(peak))]);
        Matrix modelled = problem.Whitener.Subspace.Project(
            problem.LeadField.Model.Gain([.. dipoles.Select(source => source.Position)]) * moments
        );
        return
        [
            .. focus
                .HalfRise.Take(1)
                .Where(source => source.PeakSample != peak)
                .Select(source => Measured("Half-rise", source.PeakSample)),
            Measured("Measured", peak),
            ($"Modelled, {Wording.Milliseconds(problem.TimeOf(peak))}", modelled.Data),
        ];
    }

    private Markup TimeCourses()
    {
        (int first, double[][] courses) = focus.Estimates[0].TestsOrder
            ? (0, CoursesOverAverage())
            : (problem.FirstSample, [.. focus.Sources.Select(source => source.TimeCourse())]);
        Series[] lines =
        [
            .. courses.Select(
                (course, index) =>
                    new Series(
                        courses.Length > 1 ? Invariant($"Source {index + 1}") : "",
                        [.. course.Select((moment, sample) => (1000 * average.TimeOf(first + sample), 1e9 * moment))],
                        Palette.Category(index)
                    )
            ),
        ];
        return new Plot("Time courses of the sources", "Time (ms)", "Moment (nAm)", lines)
        {
            Height = 150,
            Band = (1000 * window.Start, 1000 * window.End),
        }.Draw();
    }

    /// <summary>The scan's sources, held in place and direction, followed through the baseline and the slow wave too.</summary>
    private double[][] CoursesOverAverage()
    {
        Matrix moments =
            ThinSvd.Decompose(problem.GainAt(Positions)).PseudoInverse(RankTolerance)
            * problem.Whitener.Apply(problem.Average.Data);
        return
        [
            .. focus.Sources.Select(
                (source, index) =>
                {
                    Matrix direction = source.Moments * new Matrix(source.Moments.Columns, 1, source.TimeCourse());
                    return (
                        (1 / Math.Sqrt(direction.SumOfSquares()))
                        * direction.TransposeTimes(moments.Block(3 * index, 0, 3, moments.Columns))
                    ).Data;
                }
            ),
        ];
    }
}
