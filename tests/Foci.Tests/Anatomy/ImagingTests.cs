using Foci.Anatomy.Cortices;
using Foci.Anatomy.Imaging;
using Foci.Geometry;
using Foci.Numerics;
using static Foci.Anatomy.Imaging.Images;

namespace Foci.Tests.Anatomy;

public class ImagingTests
{
    private static readonly Lattice<Mri> Small = Box(7, 9, 11),
        Large = Box(41, 43, 45);

    [Theory]
    [InlineData(0.003)]
    [InlineData(0.1)]
    [InlineData(0.95)]
    public void DistancesAreThoseOfAFullSearch(double density)
    {
        var random = new SeededRandom(3);
        int[] members = [5, .. Enumerable.Range(0, Small.Count).Where(_ => random.NextDouble() < density)];
        float[] distance = new Mask<Mri>(Small, members.Contains).Distance().Values;
        Assert.All(distance.Index(), voxel =>
            Close.Equal(
                members.Min(member => (Small.CenterOf(member) - Small.CenterOf(voxel.Index)).Norm),
                voxel.Item,
                1e-6
            )
        );
    }

    [Fact]
    public void SmoothingIsThePlainConvolution()
    {
        var random = new SeededRandom(4);
        var image = new Volume<Mri>(Small, [.. Enumerable.Range(0, Small.Count).Select(_ => random.NextSingle())]);
        Lattice<Mri> kernel = Box(7, 7, 7);
        Vec3[] offsets = [.. Enumerable.Range(0, kernel.Count).Select(index => kernel.CenterOf(index).Offset)];
        static double Weight(Vec3 offset) => Math.Exp(-0.5 * offset.Dot(offset) / (Mm * Mm));
        Assert.All(image.Smoothed(Mm).Values.Index(), voxel =>
            Close.Equal(
                offsets.Sum(offset => Weight(offset) * image.SampleExtended(Small.CenterOf(voxel.Index) + offset))
                    / offsets.Sum(Weight),
                voxel.Item,
                1e-5
            )
        );
    }

    [Fact]
    public void FillingTheLargestPieceOfAShellGivesItsBall()
    {
        static double Radius(int index) => Large.CenterOf(index).Millimeters.Norm;
        Mask<Mri> ball = new Mask<Mri>(Large, index => Radius(index) is > 10 and < 15.5 or > 33)
            .LargestPiece()
            .Filled();
        var inside = Mask<Mri>.Inside(Icosphere.Of(new Sphere<Mri>(default, new(15.5 * Mm)), 4), Large);
        Assert.DoesNotContain(Enumerable.Range(0, Large.Count), index => ball[index] != Radius(index) < 15.5);
        Assert.DoesNotContain(Enumerable.Range(0, Large.Count), index =>
            inside[index] != ball[index] && Math.Abs(Radius(index) - 15.5) > 0.05
        );
    }

    [Fact]
    public void ARingIsCutAtItsThinnestAndBecomesASphere()
    {
        // The tube is 6 mm in radius at +x and 2 mm at -x.
        Volume<Mri> ring = Large.Fill(point =>
        {
            Vec3 at = point.Millimeters;
            double around = double.Hypot(at.X, at.Y),
                tube = 4 + (2 * at.X / (around + 1e-9));
            return Math.Clamp(0.5 + ((tube - double.Hypot(around - 12, at.Z)) / 12), 0, 1);
        });
        bool[] ball = TetrahedralGrid.GrowBall(ring);
        Point<Mri>[] cut =
        [
            .. Enumerable
                .Range(0, Large.Count)
                .Where(index => ring.Values[index] > 0.5 && !ball[index])
                .Select(Large.CenterOf),
        ];
        Assert.InRange(cut.Length, 5, 40);
        Assert.All(cut, point => Assert.InRange(point.Millimeters.X, -15, -8));

        Mesh<Mri> fine = TetrahedralGrid.Boundary(ring, ball),
            coarse = EdgeCollapse.To(fine, 800);
        Assert.Equal(800, coarse.Vertices.Count);
        Assert.All([fine, coarse], mesh =>
        {
            Heads.AssertSpheres(mesh, 1);
            Close.Equal(ball.Count(inside => inside) * 1e-9, mesh.SignedVolume, 0.1);
        });
    }

    [Fact]
    public void TheWorkingImageDoesNotDependOnVoxelOrder()
    {
        static double Pattern(Point<Mri> point) =>
            2 + Math.Sin(70 * point.Offset.X) + (9 * point.Offset.Y) - (200 * point.Offset.Z * point.Offset.X);
        var plain = new Lattice<Mri>(
            40,
            20,
            30,
            new(2 * Mm * Vec3.UnitX, 4 * Mm * Vec3.UnitY, 3 * Mm * Vec3.UnitZ, default)
        );
        var shuffled = new Lattice<Mri>(
            30,
            40,
            20,
            new(3 * Mm * Vec3.UnitZ, -2 * Mm * Vec3.UnitX, 4 * Mm * Vec3.UnitY, 78 * Mm * Vec3.UnitX)
        );
        (Volume<Mri> a, Volume<Mri> b) = (
            WorkingImage.FromScan(plain.Fill(Pattern), null),
            WorkingImage.FromScan(shuffled.Fill(Pattern), null)
        );
        Assert.InRange((a.Lattice.CenterOf(9999) - b.Lattice.CenterOf(9999)).Norm, 0, 1e-12);
        Assert.InRange(a.Values.Zip(b.Values, (x, y) => Math.Abs(x - y)).Max(), 0, 1e-5);
    }

    private static Lattice<Mri> Box(int x, int y, int z) =>
        new(x, y, z, new(Mm * Vec3.UnitX, Mm * Vec3.UnitY, Mm * Vec3.UnitZ, -Mm / 2 * new Vec3(x - 1, y - 1, z - 1)));
}
