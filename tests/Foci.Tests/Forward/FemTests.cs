using System.Numerics;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Forward.Fem;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Numerics.Sparse;

namespace Foci.Tests.Forward;

public class FemTests
{
    private static readonly PlacedHead Cap = Phantoms.Bare(Phantoms.Electrodes(16));
    private static readonly Point<Head>[] Shallow = Phantoms.Sources(0.9, 15);
    private static readonly FemOptions Coarse = new() { ElementSize = Length.FromMillimeters(10) };

    [Theory]
    [InlineData(0.92, 1)]
    [InlineData(0.92, 10)]
    [InlineData(0.873, 1)] // A skull a thirtieth as thick as an element is wide.
    public void EegMatchesTheSeries(double outerSkull, double anisotropy)
    {
        Matrix exact = Series(Cap, [new(0.87, 0.33), new(outerSkull, 0.0083, anisotropy * 0.0083), new(1, 0.33)])
            .Gain(Shallow);
        IForwardModel model = Fem(
            Cap,
            Coarse with
            {
                SkullAnisotropy = anisotropy,
            },
            [new(0.87, 0.33), new(outerSkull, 0.0083), new(1, 0.33)]
        );
        GainError.Of(exact, model.Gain(Shallow)).AssertWithin(0.03, 0.05);
    }

    [Fact]
    public void TheErrorFallsAsTheMeshIsRefined()
    {
        Point<Head>[] sources = Phantoms.Sources(0.7, 15);
        double Error(double size) =>
            GainError
                .Of(
                    Series(Cap).Gain(sources),
                    Fem(Cap, new() { ElementSize = Length.FromMillimeters(size) }).Gain(sources)
                )
                .MedianRdm;
        Assert.InRange(Error(6) / Error(12), 0.1, 0.6);
    }

    [Fact]
    public void MeshedSpheresInATurnedFrameGiveTheSeriesAndSarvas()
    {
        PlacedHead head = Phantoms.Meshed(3, [.. Phantoms.Electrodes(12), .. Phantoms.Coils(11, 3022)]);
        Point<Head>[] sources = Phantoms.Sources(0.85, 15);
        Matrix exact = Series(head).Gain(sources),
            actual = Fem(head, Coarse).Gain(sources);
        GainError.Of(exact.Block(0, 0, 12, 45), actual.Block(0, 0, 12, 45)).AssertWithin(0.03, 0.03);
        GainError.Of(exact.Block(12, 0, 11, 45), actual.Block(12, 0, 11, 45)).AssertWithin(0.02, 0.02);
    }

    [Fact]
    public void MegNeedsOnlyAnInnerSkull()
    {
        PlacedHead head = Phantoms.Meshed(3, Phantoms.Coils(8, 3022));
        head = head with { Anatomy = new("inner", head.Anatomy!.InnerSkull) };
        GainError.Of(Series(head).Gain(Shallow), Fem(head, Coarse).Gain(Shallow)).AssertWithin(0.02, 0.02);
    }

    [Fact]
    public void CsfFromTissueMapsActsAsALayerOfCsf()
    {
        PlacedHead head = Phantoms.Meshed(3, Phantoms.Electrodes(16));
        Point<Mri> center = head.ToMri(Phantoms.Scalp.Center)!.Value;
        Volume<Mri> Ball(double from, double to) =>
            Image(center, point => (point - center).Norm is var radius && radius >= from && radius < to ? 1 : 0);
        head = head with
        {
            Anatomy = head.Anatomy! with { WhiteMatter = Ball(0, 0.06), GreyMatter = Ball(0.06, 0.08) },
        };
        Point<Head>[] deep = Phantoms.Sources(0.55, 15);
        Matrix exact = Series(head, [new(0.6, 0.14), new(0.8, 0.33), new(0.87, 1.79), new(0.92, 0.0083), new(1, 0.33)])
            .Gain(deep);
        GainError
            .Of(exact, Fem(head, new() { ElementSize = Length.FromMillimeters(7) }).Gain(deep))
            .AssertWithin(0.02, 0.06);
        Assert.True(GainError.Of(exact, Fem(head, Coarse with { Tissues = 3 }).Gain(deep)).MedianMagnitude > 1.15);
    }

    [Theory]
    [InlineData(0, 1, 2, 3, 4, 5)]
    [InlineData(0, 3, 1, 4, 5, 2)]
    [InlineData(0, 3, 4, 1, 5, 2)]
    public void ASkullFromATensorImageIsTheAnisotropicSkull(params int[] order)
    {
        PlacedHead head = Phantoms.Meshed(3, Phantoms.Electrodes(8));
        Point<Mri> center = head.ToMri(Phantoms.Scalp.Center)!.Value;
        float Part(Point<Mri> point, int part) =>
            Tensor.Layered((point - center).Unit, 0.004, 0.04) is var t
                ? (float)(
                    part switch
                    {
                        0 => t.XX,
                        1 => t.YY,
                        2 => t.ZZ,
                        3 => t.XY,
                        4 => t.XZ,
                        _ => t.YZ,
                    }
                )
                : 0;
        IForwardModel model = Fem(
            head,
            Coarse with
            {
                Tensors = [.. order.Select(part => Image(center, point => Part(point, part), 0.004))],
            }
        );
        GainError
            .Of(
                Series(head, [new(0.87, 0.33), new(0.92, 0.004, 0.04), new(1, 0.33)]).Gain(Shallow),
                model.Gain(Shallow)
            )
            .AssertWithin(0.04, 0.04);
    }

    [Fact]
    public void InAnAnisotropicBrainSubtractionAgreesWithReciprocity()
    {
        (HeadMesh mesh, Tensor[] tensors) = Meshed(10);
        tensors =
        [
            .. tensors.Select(
                (tensor, element) =>
                    mesh.ShellOf(element) == 0 ? Tensor.Layered(new Vec3(1, 2, 2).Unit, 0.6, 0.2) : tensor
            ),
        ];
        var transfer = TransferMatrix.Solve(mesh, tensors, new(Cap.Sensors), null);
        var finder = new ElementFinder(mesh);
        int element = finder.Near(mesh.Center + new Vec3(0.01, 0.02, 0.03), 0.008)[0];
        Vec3[] corners = new Vec3[8],
            gradients = new Vec3[8];
        mesh.CornersOf(element, corners);
        Hexahedron.Gradients(corners, Hexahedron.Rule(1)[0], gradients);
        Matrix slope = new(16, 3),
            subtracted = new(16, 3);
        transfer.Apply(
            [.. gradients.Select((gradient, corner) => (mesh.Corners[(8 * element) + corner], gradient))],
            slope,
            0
        );
        transfer.Apply(
            new SubtractedDipole(mesh, tensors, finder, new(finder.Centers[element])).Loads(),
            subtracted,
            0
        );
        Close.Equal(slope, subtracted, 0.01);
    }

    [Fact]
    public void AHoleRaisesThePotentialAboveItAndOneOfBoneChangesNothing()
    {
        Point<Mri> hole = new(Phantoms.Scalp.Center.Offset + (0.09 * Phantoms.Cap(16)[0]));
        FemOptions open = Coarse with
        {
            SkullDefect = Image(hole, point => (point - hole).Norm < 0.015 ? 1 : 0, 0.004),
        };
        Point<Head>[] below = [Phantoms.Scalp.Center + (0.07 * Phantoms.Cap(16)[0])];
        Matrix closed = Fem(Cap, Coarse).Gain(below),
            opened = Fem(Cap, open).Gain(below);
        Assert.InRange(opened[0, 2] / closed[0, 2], 2, 6);
        Close.Equal(closed, Fem(Cap, open with { DefectConductivity = 0.0083 }).Gain(below), 1e-4);
    }

    [Fact]
    public void ConjugateGradientsAgreeWithCholesky()
    {
        (HeadMesh mesh, Tensor[] tensors) = Meshed(24);
        SparseMatrix stiffness = Stiffness.Assemble(mesh, tensors);
        var loads = new Vector<float>[stiffness.Rows];
        SensorLoads.OfElectrodes(mesh, [Cap.Sensors.Channels[3].Electrode!.Position!.Value], loads);
        Matrix plain = CholeskyFactor
            .Factor(stiffness.ToDense())
            .Solve(Matrix.From(loads.Length, 1, (node, _) => loads[node][0]));
        SparseMatrix[] prolongations = [.. mesh.Topology.Prolongations(mesh.Interfaces)];
        var (solution, iterations, failed) = new ConjugateGradients(new(stiffness, prolongations)).Solve(
            loads,
            1e-6f,
            50
        );
        Assert.NotEmpty(prolongations);
        Assert.Null(failed);
        Assert.InRange(iterations, 2, 25);
        Close.Equal(plain, Matrix.From(loads.Length, 1, (node, _) => solution[node][0]), 1e-4);
    }

    [Fact]
    public void NeitherThreadsNorTheCacheChangeTheResult()
    {
        using var folder = new TempFolder();
        (HeadMesh mesh, Tensor[] tensors) = Meshed(12);
        double[] Solved(int threads, RunLog? log = null, ContentCache? cache = null)
        {
            using IDisposable workers = Workers.Use(threads);
            return
            [
                .. TransferMatrix
                    .Solve(mesh, tensors, new(Cap.Sensors), cache ?? new(folder.Root), log)
                    .Groups.SelectMany(group => group.Data),
            ];
        }

        double[] first = Solved(1);
        Assert.Equal(first, Solved(3, cache: ContentCache.None));
        Assert.Equal(first, Solved(1, new(onProgress: (_, _) => Assert.Fail("It was solved again."))));
        tensors[^1] = Tensor.Isotropic(1);
        Assert.NotEqual(first, Solved(1));
    }

    [Fact]
    public void FaultsNameTheirPlace()
    {
        static string Message(Func<object> run) => Assert.Throws<InputException>(run).Message;
        Assert.Matches(
            "not positive definite at the .*left",
            Message(() =>
                Fem(Cap, Coarse with { SkullConductivity = point => (0.01, point.Offset.X < -0.08 ? -0.01 : 0.01) })
            )
        );

        Point<Mri> center = new(Phantoms.Scalp.Center.Offset);
        Volume<Mri>[] tensors =
        [
            .. Enumerable
                .Range(0, 6)
                .Select(part =>
                    Image(
                        center,
                        point =>
                            part < 3 ? 0.3f
                            : point.Offset.Z > 0.1 && part == 3 ? 0.4f
                            : 0,
                        0.01
                    )
                ),
        ];
        Assert.Matches(
            @"voxel \(0, 0, 17\), at .* not positive definite",
            Message(() => Fem(Cap, Coarse with { Tensors = tensors }))
        );

        PlacedHead head = Phantoms.Meshed(2, Phantoms.Electrodes(8));
        Mesh<Mri> inner = head.Anatomy!.InnerSkull;
        Mesh<Mri> raised = new([.. inner.Vertices.Select(vertex => vertex + (0.007 * Vec3.UnitZ))], inner.Triangles);
        Assert.Matches(
            "skull would leak.* at the top",
            Message(() => Fem(head with { Anatomy = head.Anatomy with { InnerSkull = raised } }, Coarse))
        );

        (HeadMesh mesh, Tensor[] sound) = Meshed(12);
        Assert.Matches(
            "did not converge in 1 steps; it is worst at the ",
            Message(() => TransferMatrix.Solve(mesh, sound, new(Cap.Sensors), null, mostIterations: 1))
        );
    }

    [Fact]
    public void APointOutsideTheBrainIsNotAllowedButHasAFiniteGain()
    {
        IForwardModel model = Fem(Cap, Coarse);
        Point<Head>[] outside = [Phantoms.Scalp.Center + new Vec3(0, 0, 0.09), new(1, 2, 3)];
        Assert.DoesNotContain(outside, model.Allows);
        Assert.True(model.Allows(Phantoms.Scalp.Center));
        Assert.InRange(model.Gain([.. outside, Phantoms.Scalp.Center]).SumOfSquares(), 1, 1e8);
    }

    private static IForwardModel Fem(PlacedHead head, FemOptions options, SphereLayer[]? layers = null) =>
        ForwardModel.Create(
            head,
            new()
            {
                Kind = ForwardKind.Fem,
                Fem = options,
                SphereLayers = layers,
                UseCache = false,
            }
        );

    private static IForwardModel Series(PlacedHead head, SphereLayer[]? layers = null) =>
        ForwardModel.Create(
            head,
            new()
            {
                Kind = ForwardKind.Sphere,
                ExactSeries = true,
                SphereLayers = layers,
            }
        );

    private static (HeadMesh Mesh, Tensor[] Tensors) Meshed(double size)
    {
        var shells = HeadShells.ForHead(Cap.Sphere, [new(0.87, 0.33), new(0.92, 0.0083), new(1, 0.33)]);
        var mesh = new HeadMesh(Cap, shells, Length.FromMillimeters(size));
        return (mesh, new TissueMap(mesh, Cap, shells, new(), null).Conductivities());
    }

    private static Volume<Mri> Image(Point<Mri> center, Func<Point<Mri>, float> value, double step = 0.002)
    {
        int size = (int)Math.Round(0.21 / step) + 1;
        var lattice = new Lattice<Mri>(
            size,
            size,
            size,
            new(step * Vec3.UnitX, step * Vec3.UnitY, step * Vec3.UnitZ, center.Offset - new Vec3(0.105, 0.105, 0.105))
        );
        return new(lattice, [.. Enumerable.Range(0, lattice.Count).Select(voxel => value(lattice.CenterOf(voxel)))]);
    }
}
