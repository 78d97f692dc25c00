using Foci.Anatomy;
using Foci.Forward;
using Foci.Forward.Bem;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Tests.Forward.Phantoms;

namespace Foci.Tests.Forward;

public class BemTests
{
    private static readonly ForwardOptions Uncached = new() { UseCache = false },
        Coarse = Uncached with { BemVertices = 162 };
    private static readonly ForwardOptions Exact = new() { Kind = ForwardKind.Sphere, ExactSeries = true };
    private static readonly Lazy<IForwardModel> Spheres = new(() =>
        ForwardModel.Create(Meshed(3, [.. Electrodes(64), .. Coils(40, 3012)]), Uncached)
    );

    // The limits are half of linear collocation's error on the same meshes.
    [Theory]
    [InlineData(0.5, 0.009)]
    [InlineData(0.8, 0.018)]
    [InlineData(0.9, 0.024)]
    [InlineData(0.95, 0.055)]
    public void ThreeSpheresGiveTheSeriesAndSarvasField(double eccentricity, double rdm)
    {
        Matrix expected = ForwardModel.Create(Spheres.Value.Head, Exact).Gain(Sources(eccentricity)),
            actual = Spheres.Value.Gain(Sources(eccentricity));
        GainError.OfEeg(Eeg(expected), Eeg(actual)).AssertWithin(rdm, 0.03);
        GainError.Of(Meg(expected), Meg(actual)).AssertWithin(0.006, 0.002);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void FewerLayersGiveTheirSeriesWithAWarning(int count)
    {
        PlacedHead head = Meshed(3, Electrodes(32));
        HeadAnatomy all = head.Anatomy!;
        head = head with
        {
            Anatomy = count == 1 ? new("one", all.Scalp!) : new("two", all.InnerSkull) { OuterSkull = all.Scalp },
        };
        var log = new RunLog();
        Matrix expected = ForwardModel
            .Create(head, Exact with { SphereLayers = count == 1 ? [new(1, 0.33)] : [new(0.87, 0.33), new(1, 0.0083)] })
            .Gain(Sources(0.7));
        GainError
            .OfEeg(expected, ForwardModel.Create(head, Uncached, log).Gain(Sources(0.7)))
            .AssertWithin(0.015, 0.02);
        Assert.Single(log.Warnings);
    }

    [Fact]
    public void ACoarseMeshStaysAccurateAsTheSkullStopsConducting()
    {
        PlacedHead head = Meshed(2, Electrodes(32));
        var insulating = new Conductivities { Skull = 1e-5, Scalp = 0.5 };
        GainError
            .OfEeg(
                ForwardModel.Create(head, Exact with { Conductivities = insulating }).Gain(Sources(0.6)),
                ForwardModel.Create(head, Coarse with { Conductivities = insulating }).Gain(Sources(0.6))
            )
            .AssertWithin(0.012, 0.05);
    }

    [Fact]
    public void ACoarsenedSurfaceIsClosedAndKeepsItsVolume()
    {
        Mesh<Head> sphere = Icosphere.Of(Scalp, 4);
        Mesh<Head> fine = new(
            [.. sphere.Vertices.Select(at => at + (0.006 * Math.Sin(60 * at.Offset.X) * (at - Scalp.Center).Unit))],
            sphere.Triangles
        );
        Mesh<Head> coarse = MeshCoarsener<Head>.Resized(fine, 400);
        HashSet<(int From, int To)> edges =
        [
            .. coarse.Triangles.SelectMany(t => ((int, int)[])[(t.A, t.B), (t.B, t.C), (t.C, t.A)]),
        ];
        Assert.Equal((400, 796, 3 * 796), (coarse.Vertices.Count, coarse.Triangles.Count, edges.Count));
        Assert.All(edges, edge => Assert.Contains((edge.To, edge.From), edges));
        Close.Equal(fine.SignedVolume, coarse.SignedVolume, 0.003);
    }

    [Theory]
    [InlineData(0.003, 0.004, 0.002)]
    [InlineData(-0.01, 0.02, -0.004)]
    [InlineData(0.02, 0.02, 0)]
    [InlineData(0.1, -0.05, 0.07)]
    public void APanelsClosedFormIsItsIntegral(double x, double y, double z)
    {
        var panel = new Panel(new(0, 1, 2), default, new(0.012, 0.001, 0), new(0.004, 0.011, 0));
        var at = new Vec3(x, y, z);
        Matrix Exact<T>()
            where T : unmanaged, ILanes<T>
        {
            panel.Exact(new LaneVec3<T>(at), out var a, out var b, out var c);
            T[] entries = [a.X, a.Y, a.Z, b.X, b.Y, b.Z, c.X, c.Y, c.Z];
            return new(3, 3, Array.ConvertAll(entries, lanes => lanes.Sum() / T.Count));
        }

        double Plain(int corner, int axis) =>
            2
            * panel.Area
            * MathNet.Numerics.Integrate.OnRectangle(
                (u, v) =>
                {
                    Vec3 hats = new(1 - u, u * v, u * (1 - v)),
                        apart = panel.At(hats) - at;
                    return u * hats[corner] * apart[axis] / Math.Pow(apart.Norm, 3);
                },
                0,
                1,
                0,
                1,
                64
            );
        Matrix plain = Matrix.From(3, 3, Plain);
        Close.Equal(plain, Exact<LanesNative>(), 1e-7);
        Close.Equal(plain, Exact<Lanes512>(), 1e-7);
    }

    [Fact]
    public void TheGainDependsNeitherOnThreadsNorOnTheOtherPoints()
    {
        PlacedHead head = Meshed(2, [.. Electrodes(9), .. Coils(5, 5001)]);
        Point<Head>[] points = Sources(0.9, 131);
        Matrix With(int threads)
        {
            using IDisposable scope = Workers.Use(threads);
            return ForwardModel.Create(head, Coarse).Gain(points);
        }

        Assert.Equal(With(1).Data, With(3).Data);
        Close.Equal(With(1).ColumnRange(15, 3), ForwardModel.Create(head, Coarse).Gain([points[5]]), 1e-12);
    }

    [Theory]
    [InlineData(0.5, 0.001)]
    [InlineData(0.95, 0.006)]
    public void InterpolationAddsLittleToTheError(double eccentricity, double rdm)
    {
        Point<Head>[] points = Sources(eccentricity, 7);
        Matrix expected = Spheres.Value.Gain(points),
            actual = ForwardModel.Interpolated(Spheres.Value).Gain(points);
        GainError.OfEeg(Eeg(expected), Eeg(actual)).AssertWithin(rdm, rdm);
        GainError.Of(Meg(expected), Meg(actual)).AssertWithin(rdm, rdm);
    }

    [Fact]
    public void AnInterpolatedGainHasNoKinkBetweenBricksAndIsExactFarOutside()
    {
        IForwardModel model = ForwardModel.Interpolated(Spheres.Value);
        Matrix At(double shift) => Eeg(model.Gain([new(0.048 + shift, 0.01, 0.09)]));
        Close.Equal(At(1e-5) - At(0), At(0) - At(-1e-5), 2e-3);
        Point<Head> outside = Scalp.Center + new Vec3(0, 0, -0.2);
        Assert.Equal(Spheres.Value.Gain([outside]).Data, model.Gain([outside]).Data);
    }

    [Fact]
    public void AGridFromTheCacheIsTheOneThatWasFilledAndServesNoOtherSensors()
    {
        using var folder = new TempFolder();
        (Matrix Gain, int Filled) Run(int electrodes)
        {
            IForwardModel exact = ForwardModel.Create(
                Meshed(2, Electrodes(electrodes)),
                new() { Kind = ForwardKind.Sphere }
            );
            var grid = new GainGrid(exact, new(folder.Root));
            return (new InterpolatedModel(exact, grid).Gain(Sources(0.9, 9)), grid.Filled);
        }

        var (cold, warm, other) = (Run(5), Run(5), Run(6));
        Assert.Equal(cold.Gain.Data, warm.Gain.Data);
        Assert.InRange(warm.Filled, 0, cold.Filled / 2);
        Assert.Equal(cold.Filled, other.Filled);
    }

    [Fact]
    public void OnlyPointsInsideTheInnerSkullAreAllowed()
    {
        Assert.All(Sources(0.97), point => Assert.True(Spheres.Value.Allows(point)));
        Assert.All([.. Sources(0.995), .. Sources(1.2), new(double.NaN, 0, 0)], (Point<Head> point) =>
            Assert.False(Spheres.Value.Allows(point))
        );
    }

    [Fact]
    public void AHeadThatCannotBeSolvedIsExplained()
    {
        PlacedHead head = Meshed(2, Electrodes(20));
        string Refusal(HeadAnatomy? anatomy, ForwardKind kind = ForwardKind.Bem) =>
            Assert
                .Throws<InputException>(() =>
                    ForwardModel.Create(head with { Anatomy = anatomy }, Coarse with { Kind = kind })
                )
                .Message;
        Mesh<Mri> inner = head.Anatomy!.InnerSkull;
        Assert.Contains("no scalp", Refusal(new("bare", inner)), StringComparison.Ordinal);
        Assert.Contains(
            "cross",
            Refusal(
                head.Anatomy with
                {
                    InnerSkull = new([.. inner.Vertices.Select(at => at + (0.007 * Vec3.UnitZ))], inner.Triangles),
                }
            ),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "open",
            Refusal(head.Anatomy with { InnerSkull = new(inner.Vertices, [.. inner.Triangles.Skip(1)]) }),
            StringComparison.Ordinal
        );
        Assert.Contains("is a sphere", Refusal(null), StringComparison.Ordinal);
        Assert.Contains("is for MEG", Refusal(head.Anatomy, ForwardKind.Shell), StringComparison.Ordinal);
    }

    private static Matrix Eeg(Matrix gain) => gain.Block(0, 0, 64, gain.Columns);

    private static Matrix Meg(Matrix gain) => gain.Block(64, 0, 40, gain.Columns);
}
