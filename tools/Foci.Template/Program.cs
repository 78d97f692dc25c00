using System.IO.Compression;
using Foci;
using Foci.Anatomy;
using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Template;
using Foci.Formats;
using Foci.Geometry;
using Foci.Template;
using static Foci.Anatomy.Imaging.Images;

if (args is not [var folder, var output])
{
    Console.Error.WriteLine("usage: Foci.Template FOLDER_WITH_CH2_AND_AAL OUTPUT.zip");
    return 2;
}

var log = new RunLog(Console.Error.WriteLine);
Transform<Mri, Mni> same = Transform.Identity<Mri, Mni>();
Volume<Mri> scan = WorkingImage.FromScan(MriFile.Read(Path.Combine(folder, "ch2.nii.gz")), log);
RegionMap regions = RoughPrior.WithBrainstem(MriFile.Read(Path.Combine(folder, "aal.nii.gz")).To(same));
HeadAnatomy head = HeadBuilder.Segment(scan, Warp.Identity, RoughPrior.Of(scan, regions), regions, log);

Lattice<Mri> coarse = scan.Lattice.WithSpacing(2 * Mm);
float[] tissue = scan.Lattice.Fill(point => head.GreyMatter!.Sample(point) + head.WhiteMatter!.Sample(point)).Values;
Volume<Mri> depth = coarse.Fill(
    new Mask<Mri>(scan.Lattice, index => tissue[index] > 0.5).Closed(8 * Mm).Filled().Depth().Sample
);

StagedOutput.WriteFile(output, stream =>
{
    using var archive = new TemplateArchive(stream, ZipArchiveMode.Create);
    archive.Add("t1", head.T1!, levels: 48, 0, 1.6);
    archive.Add("grey", head.GreyMatter!, levels: 8, 0, 1);
    archive.Add("white", head.WhiteMatter!, levels: 8, 0, 1);
    archive.Add("csf", head.Csf!, levels: 8, 0, 1);
    archive.Add("regions", regions.Labels, levels: 256, 0, 255);
    archive.Add("depth", depth, levels: 101, -35 * Mm, 15 * Mm);
    archive.Add("shells", head.InnerSkull, head.OuterSkull!, head.Scalp!);
    archive.Add("cortex", head.Cortex!.Folded, head.Cortex.Smoothed, head.Cortex.Inflated);
});
Console.WriteLine(FormattableString.Invariant($"{output}: {new FileInfo(output).Length / 1e6:F2} MB"));
return 0;
