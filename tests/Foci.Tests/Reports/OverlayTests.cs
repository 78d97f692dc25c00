using System.Text.Json.Nodes;
using Foci.Anatomy;
using Foci.Anatomy.Imaging;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Reports;
using Foci.Reports.Html;
using Foci.Workflows;

namespace Foci.Tests.Reports;

/// <summary>The known result's first source has a ball of 15 mm as its region, so distances and shares follow from geometry.</summary>
public sealed class OverlayTests : IDisposable
{
    private static readonly PlacedHead RoundHead = KnownResult.OnMri.Head;
    private static readonly Point<Mri> Source = KnownResult.HeadToMri.Apply(KnownResult.LeftSource);
    private static readonly Point<Mri> Center = KnownResult.HeadToMri.Apply(RoundHead.Sphere.Center);
    private static readonly Vec3 Inward = (Center - Source).Unit;

    private readonly TempFolder folder = new();
    private readonly RunLog log = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(10, 0, 0.5185)] // Two balls of radius r whose centres are d apart share (4r + d)(2r - d)² / 16r³.
    [InlineData(20, 5, 0.1481)]
    [InlineData(40, 25, 0)]
    public void ABallGivesItsDistanceAndItsShareOfTheRegion(double apartMm, double distanceMm, double share)
    {
        JsonNode result = Json(Ball(Source + (apartMm / 1000 * Inward), 15));
        JsonNode source = result["foci"]![0]!["sources"]![0]!;
        Assert.Equal(distanceMm, (double)source["distances_mm"]!["lesion"]!, 0.8);
        Assert.Equal(share, (double)source["region_covered"]!["lesion"]!, 0.03);
        Assert.Equal(14.14, (double)result["overlays"]![0]!["volume_cm3"]!, 0.3);
        Assert.Empty(log.Warnings);
    }

    [Fact]
    public void ASoftEdgeIsCutAtHalfItsHeightAndThatIsSaid()
    {
        JsonNode result = Json(Ball(Source + (0.04 * Inward), 15).Smoothed(0.002));
        Assert.Equal(25, (double)result["foci"]![0]!["sources"]![0]!["distances_mm"]!["lesion"]!, 1.0);
        Assert.Contains("no sharp edge", Assert.Single(log.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AScanIsDrawnAndHasNoDistance()
    {
        AnalysisResult result = With("pet", Scan(Center));
        JsonNode json = JsonNode.Parse(ResultJson.Serialize(result))!;
        Assert.False((bool)json["overlays"]![0]!["is_mask"]!);
        Assert.Null(json["foci"]![0]!["sources"]![0]!["distances_mm"]!["pet"]);
        Assert.Matches(@">pet: [\d.]+ to [\d.]+</text>", ReportPage.Html(result, null));
    }

    [Fact]
    public void AMaskIsOutlinedInTheSlicesAndItsNameStaysText()
    {
        string page = ReportPage.Html(With("<b>scar</b>", Ball(Source, 8)), null);
        Assert.Matches("stroke='#2ee86b' stroke-width='1.1'[^>]* d='M", page);
        Assert.Contains("&lt;b&gt;scar&lt;/b&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>scar", page, StringComparison.Ordinal);
    }

    [Fact]
    public void AnImageOffTheHeadIsRefusedAndOneInTheScalpDoubted()
    {
        Assert.Contains(
            "does not lie on the head",
            Refusal(Ball(Center + new Vec3(0.12, 0, 0), 10)),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "does not lie on the head",
            Refusal(Scan(Center + new Vec3(0, 0.11, 0))),
            StringComparison.Ordinal
        );
        Assert.Contains("zero everywhere", Refusal(Cube(Center, 10, 0.001).Fill(_ => 0)), StringComparison.Ordinal);

        With("lesion", Ball(Center + new Vec3(0.087, 0, 0), 3));
        Assert.Contains("outside the brain", log.Warnings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void ASphereTakesNoOverlay()
    {
        var options = new HeadOptions
        {
            Head = "sphere",
            Overlays = new Dictionary<string, string> { ["lesion"] = "x.nii" },
        };
        var refusal = Assert.Throws<InputException>(() => HeadSetup.Place(KnownResult.Electrodes, options));
        Assert.Contains("--head template", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("NAME=FILE", "mask.nii")]
    [InlineData("NAME=FILE", "=mask.nii")]
    [InlineData("NAME=FILE", "lesion=")]
    [InlineData("its own name", "a=1.nii", "A=2.nii")]
    public void AMalformedOptionIsRefused(string remedy, params string[] overlays)
    {
        string[] options = [.. overlays.SelectMany(overlay => (string[])["--overlay", overlay])];
        Outcome outcome = Programs.Foci(["localize", "none.edf", "--out", folder["result"], .. options]);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(remedy, outcome.Error, StringComparison.Ordinal);
    }

    /// <summary>Stored from right to left, as radiological images are.</summary>
    internal static Lattice<Mri> Cube(Point<Mri> center, int half, double voxel)
    {
        Vec3 corner = center.Offset + (half * voxel * new Vec3(1, -1, -1));
        int size = (2 * half) + 1;
        return new(size, size, size, new(-voxel * Vec3.UnitX, voxel * Vec3.UnitY, voxel * Vec3.UnitZ, corner));
    }

    internal static Volume<Mri> Ball(Point<Mri> center, double radiusMm) =>
        Cube(center, 25, 0.001).Fill(point => point.DistanceTo(center).Millimeters <= radiusMm ? 1 : 0);

    private static Volume<Mri> Scan(Point<Mri> center) =>
        Cube(center, 25, 0.004)
            .Fill(point => 1 + (100 * Math.Exp(-Math.Pow(point.DistanceTo(center).Millimeters / 70, 4))));

    private AnalysisResult With(string name, Volume<Mri> image)
    {
        string path = folder[$"{Guid.NewGuid()}.nii"];
        NiftiFile.Write(path, image);
        Overlay[] overlays = OverlaySetup.Read(new Dictionary<string, string> { [name] = path }, RoundHead, log);
        return KnownResult.OnMri with { Head = RoundHead with { Overlays = overlays } };
    }

    private JsonNode Json(Volume<Mri> image) => JsonNode.Parse(ResultJson.Serialize(With("lesion", image)))!;

    private string Refusal(Volume<Mri> image) => Assert.Throws<InputException>(() => With("lesion", image)).Message;
}
