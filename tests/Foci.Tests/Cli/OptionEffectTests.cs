using System.Collections.Concurrent;
using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Foci.Formats;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Reports;
using Foci.Tests.Inverse.Discharges;
using Foci.Workflows;

namespace Foci.Tests.Cli;

/// <summary>
/// Each option, typed on the command line, changes what is computed. The tests of each method show that the change is
/// the right one.
/// </summary>
public sealed partial class OptionEffectTests(OptionEffectTests.Files files) : IClassFixture<OptionEffectTests.Files>
{
    [Theory]
    [InlineData("--method dipole", "--align no")]
    [InlineData("--method dipole", "--bad T7")]
    [InlineData("--method dipole", "--baseline -200:-100")]
    [InlineData("--method dipole", "--exclude 0:30")]
    [InlineData("--method dipole", "--group no")]
    [InlineData("--method dipole", "--noise white")]
    [InlineData("--method dipole", "--conductivities 0.33,0.02,0.33")]
    [InlineData("--method dipole", "--dipole fixed")]
    [InlineData("--method mne", "--depth 0")]
    [InlineData("--method mne", "--regularization gcv")]
    [InlineData("--method mne", "--space brain")]
    [InlineData("--method focuss", "--compound-weights")]
    [InlineData("--method l1", "--norm 0.5")]
    [InlineData("--method l1", "--sparsity 0.6")]
    [InlineData("--method st-map --window -8:8", "--continuity 0")]
    [InlineData("--method st-map --window -8:8", "--no-focusing")]
    [InlineData("--method lcmv", "--loading 1")]
    [InlineData("--method music", "--signal-rank 3")]
    [InlineData("--method multi-dipole --max-sources 2", "--criteria 1,0,1,0")]
    [InlineData("--method multi-dipole --max-sources 3", "--search scan")]
    [InlineData("--max-sources 2", "--thresholds paper")]
    [InlineData("--thresholds paper --grid 14", "--preselect")]
    [InlineData("--thresholds paper --max-sources 1", "--temporal-whitening")]
    [InlineData("--thresholds paper --max-sources 1", "--temporal-basis 3")]
    [InlineData("--method dipole --statistics permutation --resamples 99", "--alpha 0.2")]
    [InlineData("--method dipole --statistics permutation --resamples 99", "--smooth 40")]
    [InlineData("--method dipole --window 0:500 --statistics power --resamples 99", "--power-band 8:20")]
    [InlineData("--method dipole --window -100:150 --statistics power --resamples 99", "--power-filter mne")]
    [InlineData("--method ibf --head template", "--amplitudes")]
    [InlineData("--method ibf --head template", "--basis-width 20")]
    [InlineData("--method ibf --head template --amplitudes", "--prior {prior.nii}")]
    [InlineData("--method ibf --head template --prior {prior.nii}", "--prior-weight 4")]
    [InlineData("--method ibf --head template --prior {prior.nii}", "--projected-prior")]
    public void AnOptionChangesTheFoci(string others, string option)
    {
        string[] head = others.Contains("--head", StringComparison.Ordinal) ? [] : ["--head", "sphere"];
        string[] grid = others.Contains("--grid", StringComparison.Ordinal) ? [] : ["--grid", "22"];
        string call = string.Join(' ', ["--marks spike", .. head, .. grid, others]);
        Assert.NotEqual(files.FociJson(call), files.FociJson($"{call} {option}"));
    }

    [Fact]
    public void ABeamformerAmongTheMethodsGetsAPermutationTestOfItsOwn()
    {
        const string Call = "--marks spike --head sphere --grid 22 --statistics permutation --resamples 99 --method";
        Assert.Contains("permutation_beamformer", files.FociJson($"{Call} lcmv"));
        Assert.DoesNotContain("permutation_beamformer", files.FociJson($"{Call} dipole"));
    }

    [Fact]
    public void ThePublishedDetectorGivesNoScoresAndASeizureCanBeTyped()
    {
        Assert.All(files.Analyze("--head sphere --paper-detection").Foci[0].Spikes, spike => Assert.Null(spike.Score));
        Assert.Equal(20, Assert.Single(files.Analyze("--head sphere --seizure 20").Episodes).OnsetSeconds);
    }

    [Theory]
    [InlineData("", "--element-size 10")]
    [InlineData("", "--tissues 3")]
    [InlineData("", "--csf-conductivity 0.5")]
    [InlineData("", "--white-conductivity 0.5")]
    [InlineData("", "--skull-defect {prior.nii}")]
    [InlineData("--skull-defect {prior.nii}", "--defect-conductivity 1.5")]
    [InlineData("", "--tensors {tensors.nii}")]
    public void AnOptionChangesTheFiniteElements(string others, string option)
    {
        string size = option.StartsWith("--element-size", StringComparison.Ordinal) ? "" : "--element-size 12";
        const string Call = "leadfield {a.edf} --model fem --points {points.tsv}";
        Assert.NotEqual(
            files.Output($"{Call} --element-size 12 {others}", "g.npy"),
            files.Output($"{Call} {size} {others} {option}", "g.npy")
        );
    }

    [Theory]
    [InlineData("", "--blinks 20")]
    [InlineData("", "--orientation 0,1,0")]
    [InlineData("", "--per-minute 40")]
    [InlineData("", "--rate 200")]
    [InlineData("", "--waveform spike")]
    [InlineData("--background {a.edf}", "--autoregressive")]
    [InlineData("--head template", "--seizure 5:15")]
    public void AnOptionChangesTheSimulation(string others, string option)
    {
        string call =
            $"simulate --seconds 20 {(others.Contains("--head", StringComparison.Ordinal) ? "" : "--head sphere")} {others}";
        Assert.NotEqual(
            files.Output(call, "made", "recording.edf"),
            files.Output($"{call} {option}", "made", "recording.edf")
        );
    }

    [Fact]
    public void TheThreadCountIsTakenAndChangesNoByte()
    {
        const string Call = "simulate --seconds 20 --head sphere --threads";
        Assert.Equal(
            files.Output($"{Call} 1", "made", "recording.edf"),
            files.Output($"{Call} 3", "made", "recording.edf")
        );
        Assert.Equal(2, Programs.Foci("simulate", "--threads", "0").Status);
    }

    [Fact]
    public void OnTheTemplateAPriorsMniSpaceIsItsOwn()
    {
        const string Call = "--marks spike --method ibf --head template --grid 22 --prior {prior.nii}";
        Assert.Equal(files.FociJson(Call), files.FociJson($"{Call} --prior-space mni"));
        Assert.Throws<InputException>(() => files.Analyze("--marks spike --method ibf --prior-space mni"));
    }

    [FactNeeding(Need.Shared)]
    public void EachHalfOfTheControlsGivesCasesOfItsOwn()
    {
        using var folder = new TempFolder();
        byte[] Case(string half)
        {
            string[] options = ["--section", "19", "--runs", "1", "--half", half, "--write-cases", folder[half]];
            Programs.Foci(["validate", "cortex", "--data", Shared.Root, .. options]).Succeeded();
            return File.ReadAllBytes(
                Directory.GetFiles(folder[half], "*.edf", SearchOption.AllDirectories).Order().First()
            );
        }

        Assert.NotEqual(Case("fitting"), Case("reporting"));
    }

    [Fact]
    public void RapMusicWarnsOfADipoleBelowTheCorrelationThatIsAskedFor()
    {
        bool Warns(string correlation) =>
            files
                .Analyze($"--marks spike --head sphere --grid 22 --method rap-music --correlation {correlation}")
                .Warnings.Any(warning =>
                    warning.Contains("correlates with the signal subspace", StringComparison.Ordinal)
                );

        Assert.True(Warns("0.99999"));
        Assert.False(Warns("0.1"));
    }

    [Fact]
    public void TheListNamesTheStudiesAndRunsNone() =>
        Assert.Matches("(?s)^baillet.*people", Programs.Foci("validate", "--list").Succeeded().Out);

    [Fact]
    public void AGridThatCannotWorkIsRefusedWithOneThatCan()
    {
        Assert.Matches(
            "--grid 1 .* Give --grid [1-9]",
            Assert.Throws<InputException>(() => files.Analyze("--grid 1")).Message
        );

        var cost = new RunCost(Points: 64_000, Channels: 300, SpacingMm: 2.5, Power: 3);
        Assert.Contains(
            "--grid 3.5 or more",
            Assert.Throws<InputException>(() => cost.Check(availableBytes: 2e9, new())).Message
        );
    }

    /// <summary>A new option fails here until a test types it.</summary>
    [Fact]
    public void EveryOptionIsTypedInATest()
    {
        string tests = string.Concat(
            Directory
                .GetFiles(Path.Combine(Shared.Repository, "tests"), "*.cs", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );
        HashSet<string> typed = [.. OptionName().Matches(tests).Select(match => match.Value)];
        Command root = Foci.Cli.CommandLine.Root();
        Assert.Empty(
            root.Subcommands.Append(root)
                .SelectMany(command => command.Options)
                .Select(option => option.Name)
                .Except(typed)
        );
    }

    [GeneratedRegex("--[a-z][a-z-]*")]
    private static partial Regex OptionName();

    /// <summary>A patient with two foci under one label, and small images. Each call is run once.</summary>
    public sealed class Files : IDisposable
    {
        private readonly TempFolder folder = new();
        private readonly ConcurrentDictionary<string, string> results = [];

        public Files()
        {
            RecordingFile.Write(
                SickPatient.Record(
                    SickPatient.Firing(SickPatient.LeftTemporal, 16),
                    SickPatient.Firing(SickPatient.RightFrontal, 9)
                ),
                folder["a.edf"]
            );
            File.WriteAllText(folder["points.tsv"], "x\ty\tz\n-40\t0\t50\n");
            var lattice = new Lattice<Mri>(
                25,
                25,
                25,
                new(0.01 * Vec3.UnitX, 0.01 * Vec3.UnitY, 0.01 * Vec3.UnitZ, new(-0.12, -0.13, -0.1))
            );
            bool IsLeftTemporal(int voxel) =>
                lattice.CenterOf(voxel).DistanceTo(Point.FromMillimeters<Mri>(-65, -12, 0)).Millimeters < 35;
            NiftiFile.Write(
                folder["prior.nii"],
                new(lattice, [.. Enumerable.Range(0, lattice.Count).Select(voxel => IsLeftTemporal(voxel) ? 5f : 0)])
            );

            // Six volumes lie in a file as one of six times the height does.
            float[] tensors =
            [
                .. ((float[])[0.6f, 0, 0.1f, 0, 0, 0.1f]).SelectMany(part => Enumerable.Repeat(part, lattice.Count)),
            ];
            NiftiFile.Write(folder["tensors.nii"], new(new(25, 25, 150, lattice.VoxelToWorld), tensors));
            using FileStream file = File.OpenWrite(folder["tensors.nii"]);
            file.Position = 40;
            file.Write([4, 0, 25, 0, 25, 0, 25, 0, 6, 0]);
        }

        public void Dispose() => folder.Dispose();

        /// <summary>As the command line reads the options, without the time that a report takes.</summary>
        public AnalysisResult Analyze(string options)
        {
            ParseResult parsed = Foci.Cli.CommandLine.Root().Parse(Words($"analyze {{a.edf}} {options}"));
            Assert.Empty(parsed.Errors);
            return ((Foci.Cli.AnalyzeCommand)parsed.CommandResult.Command).Compute(new(parsed, TextWriter.Null, new()));
        }

        /// <summary>The foci of result.json, without the seconds that a scan took.</summary>
        public string FociJson(string options) =>
            results.GetOrAdd(options, _ =>
                Regex.Replace(
                    $"{JsonNode.Parse(ResultJson.Serialize(Analyze(options)))!["foci"]}",
                    "\"seconds\": .*",
                    ""
                )
            );

        public string Output(string call, string name, string within = "") => results.GetOrAdd(call, _ =>
            {
                Programs.Foci([.. Words(call), "--out", folder[name], "--overwrite"]).Succeeded();
                return Convert.ToHexString(
                    System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(Path.Combine(folder[name], within)))
                );
            });

        private string[] Words(string call) =>
            [
                .. call.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(word => word is ['{', .. var name, '}'] ? folder[name] : word),
            ];
    }
}
