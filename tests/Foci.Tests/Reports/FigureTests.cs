using System.Globalization;
using System.Xml.Linq;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Reports;
using Foci.Reports.Figures;
using Foci.Reports.Html;

namespace Foci.Tests.Reports;

public class FigureTests
{
    private static readonly PlacedHead Head = KnownResult.OnSphere.Head;
    private static readonly int[] Eeg = Head.Sensors.IndicesWhere(channel => channel.IsPlaced);

    /// <summary>The steps of a path, after its first point.</summary>
    private static double[][] Steps(XElement path) =>
        [
            .. path.Attribute("d")!
                .Value.Split('l')
                .Skip(1)
                .Select(step =>
                    step.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];

    [Fact]
    public void ANegativeSpikeGoesUpAsFarAsTheScaleBarSays()
    {
        var average = new Average(Head.Sensors, new Matrix(1, 3, [0, -80e-6, 0]), 100);
        var montage = new Montage("One", ChannelKind.Eeg, [new("T3", 0, null, Palette.Left, 0)]);
        var drawing = XElement.Parse(TraceFigure.ForAverage.Draw(montage, average, new(0, 0.02)).Html);
        double rise = -Steps(
            drawing.Elements("path").Single(path => path.Attribute("stroke")!.Value == Palette.Left.ToString())
        )[0][1];
        double bar = Steps(drawing.Elements("path").Last())[0][1];
        Assert.Contains("50 µV", drawing.Value);
        Close.Equal(80.0 / 50, rise / bar, 0.01);
    }

    [Fact]
    public void TheTenTwentySystemGivesTheDoubleBananaUnderTheFilesOwnNames()
    {
        Matrix data = Matrix.From(Head.Sensors.Channels.Count, 1, (row, _) => row * row);
        Montage banana = Montage.All(Head, Eeg, data).Single(montage => montage.Name == "Longitudinal bipolar");
        Assert.Equal(
            "Fp1–F7 F7–T3 T3–T5 T5–O1 Fp2–F8 F8–T4 T4–T6 T6–O2 Fp1–F3 F3–C3 C3–P3 P3–O1 Fp2–F4 F4–C4 C4–P4 P4–O2 Fz–Cz Cz–Pz",
            string.Join(' ', banana.Rows.Select(row => row.Label))
        );
        Assert.Equal([(2 * 2) - (7 * 7)], banana.Rows[1].Trace(data));
    }

    [Fact]
    public void AChainOfBipolarChannelsGivesBackItsPotentials()
    {
        Electrode[] electrodes = [.. Eeg.Take(6).Select(index => Head.Sensors.Channels[index].Electrode!)];
        Channel[] chain =
        [
            .. electrodes.Zip(electrodes.Skip(1), (plus, minus) =>
                new Channel("", ChannelKind.Eeg) { Electrode = plus, Reference = minus }
            ),
        ];
        double[] potentials = [3, -9, 1, 4, -1, 2];
        var field = SensorField.ForChannels(Head with { Sensors = new(chain) }, ChannelKind.Eeg, [0, 1, 2, 3, 4]);
        Close.Equal(
            new Matrix(1, 6, potentials),
            new Matrix(1, 6, field.ValuesOf([.. potentials.Zip(potentials.Skip(1), (plus, minus) => plus - minus)])),
            1e-9
        );
    }

    [Fact]
    public void ContoursAndSectionsHaveTheLengthOfTheirCircles()
    {
        float[] distance =
        [
            .. Enumerable.Range(0, 50 * 50).Select(at => float.Hypot((at % 50) - 24.3f, (at / 50) - 25.1f)),
        ];
        Close.Equal(
            2 * Math.PI * 20,
            Contours.Trace(distance, 50, 20).Sum(edge => double.Hypot(edge[0].X - edge[1].X, edge[0].Y - edge[1].Y)),
            1e-3
        );
        Mesh<Mri> sphere = Icosphere.Of(new Sphere<Mri>(default, new(1)), 4);
        Close.Equal(2 * Math.PI * 0.8, Contours.Section(sphere, 1, 0.6).Sum(edge => (edge[0] - edge[1]).Norm), 3e-3);
    }

    [Fact]
    public void FastResamplingEqualsSamplingEachVoxelInsideAtTheEdgeAndOutside()
    {
        var random = new SeededRandom(3);
        var source = new Lattice<Mri>(
            7,
            5,
            6,
            new(new(0, -0.96, 0.28), new(1.2, 0, 0), new(0, 0.28, 0.96), new(-2, 3, -3))
        );
        var volume = new Volume<Mri>(
            source,
            [.. Enumerable.Range(0, source.Count).Select(_ => (float)random.Gaussian())]
        );
        Lattice<Mri> target = new Box(new(-5, -6, -7), new(6, 7, 6)).Lattice(0.7);
        Close.Equal(
            Matrix.From(1, target.Count, (_, voxel) => volume.Sample(target.CenterOf(voxel))),
            new Matrix(1, target.Count, Array.ConvertAll(volume.Onto(target), value => (double)value)),
            1e-6
        );
    }

    [Fact]
    public void ACoarsenedCortexKeepsItsShapeInEachForm()
    {
        static Mesh<Mri> Ball(double radius) => Icosphere.Of(new Sphere<Mri>(default, new(radius)), 5);
        Cortex coarse = ViewerData.Coarse(new(Ball(1), Ball(1), Ball(2)), mostVertices: 5000);
        Assert.InRange(coarse.Folded.Vertices.Count, 1000, 5000);
        Close.Equal(4 * Math.PI / 3, coarse.Folded.SignedVolume, 0.02);
        Close.Equal(32 * Math.PI / 3, coarse.Inflated.SignedVolume, 0.02);
    }

    [Fact]
    public void ThinningALongTraceKeepsItsPeaks()
    {
        (double X, double Y)[] trace =
        [
            .. Enumerable
                .Range(0, 20_000)
                .Select(sample =>
                    (
                        (double)sample,
                        sample == 7777 ? 5.0
                        : sample == 7778 ? -3
                        : 0
                    )
                ),
        ];
        (double X, double Y)[] thinned = [.. Plot.Thinned(trace)];
        Assert.InRange(thinned.Length, 100, 400);
        Assert.Equal([(7777, 5), (7778, -3)], thinned.Where(point => point.Y != 0));
    }

    [Theory]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(0, 0)]
    [InlineData(1e-15, 1e-15)]
    [InlineData(-4e12, double.PositiveInfinity)]
    public void APlotOfDegenerateValuesStillHasFiniteAxes(double first, double second)
    {
        string drawing = new Plot("<title>", "x", "y", [new("a & b", [(first, first), (second, second)], Palette.Left)])
            .Draw()
            .Html;
        Assert.DoesNotMatch("NaN|Infinity", drawing);
        Assert.Contains("a & b", XElement.Parse(drawing).Value);
    }

    [Fact]
    public void EachOfScatteredPointsKeepsItsValueInTheImage()
    {
        Point<Head>[] points =
        [
            .. Icosphere.Of(new Sphere<Head>(Head.Sphere.Center, Length.FromMillimeters(60)), 2).Vertices,
        ];
        PlacedHead placed = KnownResult.OnMri.Head;
        Volume<Mri> image = SourceVolume
            .FromSources(SourceSpace.FromPoints(points), placed)
            .Paint([.. Enumerable.Range(1, points.Length).Select(value => (double)value)]);
        Assert.Equal(
            Enumerable.Range(1, points.Length),
            points.Select(point => (int)image.Nearest(KnownResult.HeadToMri.Apply(point)))
        );
        Assert.Equal(0, image.Nearest(KnownResult.HeadToMri.Apply(Head.Sphere.Center)));
    }

    [Fact]
    public void TheMapsScaleRisesInLightnessSoThatItReadsWithoutColour()
    {
        double[] lightness =
        [
            .. Enumerable
                .Range(0, 21)
                .Select(step => Palette.Heat(step / 20.0))
                .Select(color => (0.2126 * color.R) + (0.7152 * color.G) + (0.0722 * color.B)),
        ];
        Assert.Equal(lightness.Order(), lightness);
    }
}
