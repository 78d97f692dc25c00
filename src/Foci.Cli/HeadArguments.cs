using System.CommandLine;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>The options that choose the head, the sensors, the forward model and the source space.</summary>
internal sealed class HeadArguments
{
    private readonly Option<string?> head = OptionText.Create<string?>(
        "--head",
        "template|sphere|PATH",
        "PATH is a folder from 'foci head', a FreeSurfer subject, a -bem.fif or a label volume. Default: template, or sphere for MEG without --trans."
    );
    private readonly Option<string?> mri = OptionText.Create<string?>(
        "--mri",
        "T1",
        "Build the head from this image on the way."
    );
    private readonly Option<string?> series = OptionText.Create<string?>(
        "--series",
        "N",
        "The series to take where --mri is a DICOM folder. Default: the only T1."
    );
    private readonly Option<bool> repair = new("--repair-surfaces")
    {
        Description = "Mend imported surfaces that are open or cross each other.",
    };
    private readonly Option<string?> model = OptionText.Create<string?>(
        "--model",
        "sphere|spheres|shell|bem|fem",
        "The forward model; also collocation, a BEM with the errors of MNE's. Default: the best quick one for the head and sensors."
    );
    private readonly Option<string?> conductivities = OptionText.Create<string?>(
        "--conductivities",
        "BRAIN,SKULL,SCALP",
        "In S/m. Default: the head's own, which is 0.33,0.01,0.33 for the template and for an MRI; else 0.33,0.0083,0.33."
    );
    private readonly Option<string?> origin = OptionText.Create<string?>(
        "--origin",
        "X,Y,Z",
        "The sphere's centre in head coordinates, mm. Default: fitted."
    );
    private readonly Option<string?> electrodes = OptionText.Create<string?>(
        "--electrodes",
        "FILE",
        "Electrode positions. Default: the recording's own, else by name."
    );
    private readonly Option<string?> trans = OptionText.Create<string?>(
        "--trans",
        "FILE",
        "A -trans.fif from the head frame to the MRI. Default: fitted."
    );
    private readonly Option<string?> sensors = OptionText.Create<string?>(
        "--sensors",
        "eeg|meg|all",
        "Which channels to use. Default: all that are good and placed."
    );
    private readonly Option<string[]> bad = OptionText.Create<string[]>(
        "--bad",
        "NAME",
        "Leave out this channel or electrode. Repeatable."
    );
    private readonly Option<string?> space = OptionText.Create<string?>(
        "--space",
        "KIND",
        "A grid in the cortex (default), brain or grey-matter; or the cortical surface, or oriented-surface with fixed orientations."
    );
    private readonly Option<string?> grid = OptionText.Create<string?>(
        "--grid",
        "MM",
        "The distance between source points. Default: 10."
    );
    private readonly Option<string?> points = OptionText.Create<string?>(
        "--points",
        "TSV",
        "Source points in head mm, under the header x y z, in place of a grid."
    );
    private readonly FemArguments fem = new();

    public void AddTo(Command command)
    {
        foreach (
            Option option in (Option[])
                [
                    head,
                    mri,
                    series,
                    repair,
                    model,
                    conductivities,
                    origin,
                    electrodes,
                    trans,
                    sensors,
                    bad,
                    space,
                    grid,
                    points,
                    .. fem.Options,
                ]
        )
        {
            command.Options.Add(option);
        }
    }

    public HeadOptions Read(Invocation call)
    {
        double[]? Numbers(Option<string?> option) =>
            call.Get(option) is { } text ? OptionText.Numbers(text, option.Name, option.HelpName!) : null;
        if (call.Get(points) is not null && (call.Get(grid) ?? call.Get(space)) is not null)
        {
            throw new InputException("--points takes the place of --grid and --space. Give one or the other.");
        }

        return fem.Read(call) with
        {
            Head = call.Get(head),
            Mri = call.Get(mri),
            Series =
                call.Get(series) is null || call.Get(mri) is not null
                    ? call.Get(series)
                    : throw new InputException("--series chooses within the DICOM folder of --mri. Give that too."),
            RepairSurfaces = call.Get(repair),
            Model = OptionText.Choice<ForwardKind>(call.Get(model), model.Name),
            Conductivities = Numbers(conductivities) is [var brain, var skull, var scalp]
                ? new Conductivities
                {
                    Brain = brain,
                    Skull = skull,
                    Scalp = scalp,
                }
                : null,
            Origin = Numbers(origin) is [var x, var y, var z] ? Point.FromMillimeters<Head>(x, y, z) : null,
            Electrodes = call.Get(electrodes),
            Trans = call.Get(trans),
            Sensors = OptionText.Choice<SensorChoice>(call.Get(sensors), sensors.Name) ?? SensorChoice.All,
            Bad = call.Get(bad) ?? [],
            Space = OptionText.Choice<SourceSpaceKind>(call.Get(space), space.Name) ?? SourceSpaceKind.Cortex,
            Grid = Numbers(grid) is [var millimeters] ? Length.FromMillimeters(millimeters) : new HeadOptions().Grid,
            Points = call.Get(points),
        };
    }
}
