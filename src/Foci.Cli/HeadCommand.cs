using System.CommandLine;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Geometry;
using Foci.Reports.Html;
using static System.FormattableString;

namespace Foci.Cli;

internal sealed class HeadCommand : FociCommand
{
    private const string CheckPage = "check.html";
    private const double MillilitersPerCubicMeter = 1e6;

    private readonly Argument<string> t1 = new("T1")
    {
        Description = "A T1-weighted MRI of the head: .nii, .nii.gz, .mgz, or a DICOM folder.",
    };
    private readonly Option<string?> series = OptionText.Create<string?>(
        "--series",
        "N",
        "The series to take from a DICOM folder. Default: the only T1."
    );
    private readonly Option<string> output = new("--out")
    {
        Description = "The head folder to write. Pass it to --head later.",
        HelpName = "DIR",
        Required = true,
    };

    public HeadCommand()
        : base("head", "Make a head model from an MRI.", "foci head T1.nii.gz --out patient-head")
    {
        Add(t1);
        Add(output);
        Add(series);
    }

    public override void Run(Invocation call)
    {
        string folder = call.Get(output)!;
        StagedOutput.CheckFolder(folder, call.Overwrite, HeadFolder.Marker);
        Volume<Mri> image = MriFile.Read(call.Get(t1), call.Log, call.Get(series));
        HeadAnatomy head = HeadBuilder.FromT1(image, call.Log);

        void Fill(string staged)
        {
            HeadFolder.Fill(staged, head, call.Log);
            File.WriteAllText(Path.Combine(staged, CheckPage), HeadCheckPage.Html(head, call.Log.Warnings));
        }

        StagedOutput.WriteFolder(folder, call.Overwrite, HeadFolder.Marker, Fill, call.Log);
        PrintVolumes(head, call.Out);
        string page = CommandLine.OneLine(Path.Combine(folder, CheckPage));
        call.Out.WriteLine($"Open {page} and see that the surfaces follow the MRI.");
    }

    private static void PrintVolumes(HeadAnatomy head, TextWriter output)
    {
        double inside = MillilitersPerCubicMeter * head.InnerSkull.SignedVolume;
        double grey = Milliliters(head.GreyMatter!);
        double white = Milliliters(head.WhiteMatter!);
        output.WriteLine(
            Invariant(
                $"Inside the skull: {inside:F0} mL, of which grey matter {grey:F0} mL and white matter {white:F0} mL."
            )
        );
    }

    private static double Milliliters(Volume<Mri> tissue)
    {
        double voxel = MillilitersPerCubicMeter * Math.Abs(tissue.Lattice.VoxelToWorld.Determinant);
        return voxel * tissue.Values.Sum(share => (double)share);
    }
}
