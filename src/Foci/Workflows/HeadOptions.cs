using System.Collections.ObjectModel;
using System.Text.Json;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;

namespace Foci.Workflows;

public enum SensorChoice
{
    All,
    Eeg,
    Meg,
}

public enum SourceSpaceKind
{
    /// <summary>A grid over the cerebral cortex and the hippocampi.</summary>
    Cortex,

    /// <summary>A grid over all that lies within the inner skull.</summary>
    Brain,

    /// <summary>A grid in the grey matter.</summary>
    GreyMatter,

    /// <summary>The cortical surface, with free orientations.</summary>
    Surface,

    /// <summary>The cortical surface, with each source along its normal.</summary>
    OrientedSurface,
}

/// <summary>Which head, which sensors on it, which forward model, and where sources are looked for.</summary>
public sealed record HeadOptions
{
    /// <summary>
    /// "template", "sphere", or the path of a head folder, a FreeSurfer subject, a -bem.fif or a label volume. The default
    /// is the template, or a sphere for MEG without <see cref="Trans"/>.
    /// </summary>
    public string? Head { get; init; }

    /// <summary>The path of a T1 image to build the head from, or of the one that a -bem.fif was made from.</summary>
    public string? Mri { get; init; }

    /// <summary>The number of the series to take where <see cref="Mri"/> is a DICOM folder.</summary>
    public string? Series { get; init; }

    /// <summary>Whether imported surfaces that are open or cross are mended, and not refused.</summary>
    public bool RepairSurfaces { get; init; }

    /// <summary>Null for the best quick model for the head and the sensors.</summary>
    public ForwardKind? Model { get; init; }

    /// <summary>The centre of the sphere, in place of the fitted one.</summary>
    public Point<Head>? Origin
    {
        get;
        init =>
            field =
                value is null || value.Value.Offset.Norm < 0.15
                    ? value
                    : throw new InputException(
                        $"--origin is {value}, which is outside any head. Give it in millimetres."
                    );
    }

    /// <summary>The path of a file of electrode positions.</summary>
    public string? Electrodes { get; init; }

    /// <summary>The path of a FIF file with the transform between the head frame and FreeSurfer's surface RAS.</summary>
    public string? Trans { get; init; }

    /// <summary>The paths of lesion, resection or PET images by their names, in the MRI's frame or in MNI for the template.</summary>
    public IReadOnlyDictionary<string, string> Overlays { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public SensorChoice Sensors { get; init; }

    /// <summary>Labels of channels, or names of electrodes, to leave out.</summary>
    public IReadOnlyList<string> Bad { get; init; } = [];

    /// <summary>Null for those that came with the head, or else the defaults.</summary>
    public Conductivities? Conductivities { get; init; }

    /// <summary>For <see cref="ForwardKind.Fem"/> alone, like <see cref="SkullDefect"/> and <see cref="Tensors"/>.</summary>
    public FemOptions Fem { get; init; } = new();

    /// <summary>The path of an image that is not zero where the skull is open.</summary>
    public string? SkullDefect { get; init; }

    /// <summary>The path of a NIfTI image of conductivity tensors.</summary>
    public string? Tensors { get; init; }

    public SourceSpaceKind Space { get; init; }

    /// <summary>The distance between neighbouring sources.</summary>
    public Length Grid
    {
        get;
        init => field = Length.FromMillimeters(Require.InRange(value.Millimeters, 1, 40, "--grid"));
    } = Length.FromMillimeters(10);

    /// <summary>The path of a table of source points, which takes the place of <see cref="Space"/> and <see cref="Grid"/>.</summary>
    public string? Points { get; init; }

    /// <summary>Every value that was used, for the result file. Paths are cut to their last part, since folders are often named after patients.</summary>
    internal Dictionary<string, object?> Describe(PlacedHead head)
    {
        static string? Name(string? path) =>
            path is null ? null : Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
        static double[] Rounded(Vec3 vector) =>
            [Math.Round(vector.X, 3), Math.Round(vector.Y, 3), Math.Round(vector.Z, 3)];
        string? HeadName() =>
            head.Anatomy switch
            {
                null => "sphere",
                { IsTemplate: true } => "template",
                _ => Name(Head ?? Mri),
            };

        Conductivities used = Conductivities ?? head.Anatomy?.Conductivities ?? new();
        return new()
        {
            ["head"] = HeadName(),
            ["mri"] = Name(Mri),
            ["series"] = Series,
            ["repair_surfaces"] = RepairSurfaces,
            ["model"] = Word(Model ?? (head.Anatomy is null ? ForwardKind.Sphere : ForwardKind.Bem)),
            ["origin_mm"] = Rounded(head.Sphere.Center.Millimeters),
            ["sphere_radius_mm"] = Math.Round(head.Sphere.Radius.Millimeters, 3),
            ["electrodes"] = Name(Electrodes),
            ["trans"] = Name(Trans),
            ["coregistration"] = head.Coregistration is not { } fit
                ? null
                : new Dictionary<string, object?>
                {
                    ["method"] = fit.Method,
                    ["scale"] = Rounded(fit.Scale),
                    ["mean_gap_mm"] = Math.Round(fit.MeanGap.Millimeters, 2),
                    ["largest_gap_mm"] = Math.Round(fit.LargestGap.Millimeters, 2),
                    ["fiducial_gaps_mm"] = fit.FiducialGaps.Select(gap => Math.Round(gap.Millimeters, 2)).ToArray(),
                },
            ["overlay"] = Overlays.Select(overlay => $"{overlay.Key}={Name(overlay.Value)}").ToArray(),
            ["sensors"] = Word(Sensors),
            ["bad"] = Bad,
            ["conductivities_s_per_m"] = new Dictionary<string, object?>
            {
                ["brain"] = used.Brain,
                ["skull"] = used.Skull,
                ["scalp"] = used.Scalp,
            },
            ["fem"] =
                Model != ForwardKind.Fem
                    ? null
                    : new Dictionary<string, object?>
                    {
                        ["element_size_mm"] = Fem.ElementSize.Millimeters,
                        ["tissues"] = Forward.Fem.TissueMap.TissuesOf(head, Fem),
                        ["csf_s_per_m"] = Fem.CsfConductivity,
                        ["white_matter_s_per_m"] = Fem.WhiteMatterConductivity,
                        ["skull_anisotropy"] = Fem.SkullAnisotropy,
                        ["skull_defect"] = Name(SkullDefect),
                        ["defect_s_per_m"] = Fem.DefectConductivity ?? used.Scalp,
                        ["tensors"] = Name(Tensors),
                    },
            ["space"] = Points is null ? Word(Space) : null,
            ["grid_mm"] = Points is null ? Grid.Millimeters : null,
            ["points"] = Name(Points),
        };
    }
}
