using System.CommandLine;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Formats.Numpy;
using Foci.Forward;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Cli;

internal sealed class LeadFieldCommand : FociCommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A recording or an average, for its sensors.",
    };
    private readonly Option<string> output = new("--out")
    {
        HelpName = "G.npy",
        Required = true,
        Description =
            "Channels × 3·points, in V, T or T/m per A·m along x, y and z of the head frame. Rows are in file order, bad channels included.",
    };

    private readonly HeadArguments headArguments = new();

    public LeadFieldCommand()
        : base(
            "leadfield",
            "Writes what each channel would record from a unit dipole at each source point.",
            "foci leadfield night.edf --points points.tsv --out gain.npy",
            "foci leadfield meg-ave.fif --head subject-bem.fif --trans subject-trans.fif --sensors meg --grid 5 --out gain.npy"
        )
    {
        Arguments.Add(file);
        Options.Add(output);
        headArguments.AddTo(this);
    }

    public override void Run(Invocation call)
    {
        HeadOptions options = headArguments.Read(call);
        string path = call.Get(output)!;
        if (!path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--out is '{path}'. Give a name that ends in .npy.");
        }

        // Given points need no list; without one, the columns of a grid could not be told apart.
        string? pointsPath = options.Points is null ? path[..^".npy".Length] + "-points.tsv" : null;
        if (!call.Overwrite && new[] { path, pointsPath }.FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException($"{existing} exists. Pass --overwrite to replace it, or give another --out.");
        }

        RecordingInfo info = RecordingFile.Open(call.Get(file)).Info;
        info.Warnings.ToList().ForEach(call.Log.Warn);
        PlacedHead head = HeadSetup.Place(info.Sensors, options, call.Log, leastChannels: 1);
        LeadField leadField = HeadSetup.LeadField(head, options, call.Log);
        bool hasEeg = SensorLayout.HasEeg(head.Sensors);
        bool hasMeg = SensorLayout.HasMeg(head.Sensors);
        int[] rows = head.Sensors.IndicesWhere(channel => channel.IsPlaced && (channel.IsMeg ? hasMeg : hasEeg));
        Matrix gain = leadField.Gain.SelectRows(rows);
        NpyFile.Write(path, gain);
        call.Out.WriteLine(
            Invariant(
                $"Wrote {CommandLine.OneLine(path)}: {gain.Rows} channels × 3·{leadField.Sources.Points.Count} points."
            )
        );
        call.Out.WriteLine(
            $"Rows: {CommandLine.OneLine(string.Join(", ", rows.Select(row => head.Sensors.Channels[row].Label)))}"
        );
        if (pointsPath is not null)
        {
            IEnumerable<string> lines = leadField.Sources.Points.Select(point =>
                Invariant($"{point.Millimeters.X:F4}\t{point.Millimeters.Y:F4}\t{point.Millimeters.Z:F4}\n")
            );
            StagedOutput.WriteFile(pointsPath, stream =>
                stream.Write(System.Text.Encoding.ASCII.GetBytes(string.Concat(lines.Prepend("x\ty\tz\n"))))
            );
            call.Out.WriteLine($"Wrote {CommandLine.OneLine(pointsPath)}: the points, in head millimetres.");
        }
    }
}
