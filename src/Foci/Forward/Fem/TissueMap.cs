using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Forward.Fem;

/// <summary>Gives each element of a mesh its conductivity tensor.</summary>
internal sealed class TissueMap(HeadMesh mesh, PlacedHead head, HeadShells shells, FemOptions options, RunLog? log)
{
    // No soft tissue conducts as poorly as this, in S/m, and no bone better.
    private const double BoneLimit = 0.06;
    private const int MaskSamplesAcrossSkull = 16;

    private readonly Transform<Head, Mri> toMri = head.HeadToMri ?? Transform.Identity<Head, Mri>();
    private readonly TensorImage? image = options.Tensors is null ? null : new(options.Tensors, log);
    private readonly int tissues = TissuesOf(head, options);
    private int imaged;

    public static int TissuesOf(PlacedHead head, FemOptions options)
    {
        if (head.Anatomy is { GreyMatter: not null, WhiteMatter: not null })
        {
            return options.Tissues ?? 5;
        }

        if (options.Tissues is null or 3)
        {
            return 3;
        }

        throw new InputException(
            Invariant(
                $"--tissues is {options.Tissues}, but this head has no grey and white matter. Use the template, --mri, a head folder or a label volume."
            )
        );
    }

    public Tensor[] Conductivities()
    {
        Tensor[] tensors = Workers.Map(mesh.Topology.Elements, ConductivityAt);
        if (image is not null && imaged == 0)
        {
            throw new InputException(
                "The tensor image covers no part of the head. Give it in the frame of the head's MRI."
            );
        }

        if (options.SkullDefect is { } mask)
        {
            Open(tensors, mask);
        }

        return tensors;
    }

    private static bool IsBone(Tensor conductivity) => conductivity.Mean < BoneLimit;

    private Point<Mri> InMri(Vec3 point) => toMri.Apply(new Point<Head>(point));

    private Tensor ConductivityAt(int element)
    {
        Span<Vec3> corners = stackalloc Vec3[8];
        mesh.CornersOf(element, corners);
        Vec3 center = Hexahedron.Position(corners, Hexahedron.Middle);
        Shell shell = shells.Shells[mesh.ShellOf(element)];

        // Voxels and elements part at the skull's surfaces, where a brain voxel's value would make a leak.
        if (image?.At(InMri(center)) is { } given && IsBone(given) == shell.IsSkull)
        {
            Interlocked.Increment(ref imaged);
            return given.Along(toMri.XAxis, toMri.YAxis, toMri.ZAxis);
        }

        if (mesh.ShellOf(element) == 0)
        {
            return Tensor.Isotropic(tissues == 3 ? shell.Radial : Mixture(corners, shell.Radial));
        }

        (double radial, double tangential) = !shell.IsSkull
            ? (shell.Radial, shell.Tangential)
            : options.SkullConductivity?.Invoke(new(center))
                ?? (shell.Radial, options.SkullAnisotropy * shell.Tangential);
        if (!(radial > 0 && tangential > 0 && double.IsFinite(radial + tangential)))
        {
            throw new InputException(
                Invariant(
                    $"The skull's conductivity is not positive definite {mesh.Place(center)}: {radial:G3} S/m across and {tangential:G3} along. Give values above zero."
                )
            );
        }

        Vec3 diagonal = corners[3] + corners[7] - corners[0] - corners[4];
        Vec3 otherDiagonal = corners[2] + corners[6] - corners[1] - corners[5];
        Vec3 normal = diagonal.Cross(otherDiagonal).Unit;
        return Tensor.Layered(normal, radial, tangential);
    }

    // The mean by volume, which keeps the current that a sheet of CSF thinner than an element carries along itself.
    private double Mixture(ReadOnlySpan<Vec3> corners, double grey)
    {
        double sum = 0;
        double white = tissues == 5 ? options.WhiteMatterConductivity : grey;
        foreach (GaussPoint point in Hexahedron.Rule(2))
        {
            Point<Mri> at = InMri(Hexahedron.Position(corners, point));
            double ofGrey = Math.Clamp(head.Anatomy!.GreyMatter!.Sample(at), 0, 1);
            double ofWhite = Math.Clamp(head.Anatomy.WhiteMatter!.Sample(at), 0, 1 - ofGrey);
            double ofCsf = 1 - ofGrey - ofWhite;
            double mixed = (ofGrey * grey) + (ofWhite * white) + (ofCsf * options.CsfConductivity);
            sum += point.Weight * mixed;
        }

        return sum;
    }

    // A mask is drawn on the bone in the image, which the model's skull only approximates: one touch opens the whole stack.
    private void Open(Tensor[] tensors, Volume<Mri> mask)
    {
        int skull = shells.Shells.ToList().FindIndex(shell => shell.IsSkull);
        int opened = 0;
        bool hasScalp = skull < shells.Shells.Count - 1;
        Shell soft = hasScalp ? shells.Shells[^1] : shells.Shells[0];
        Tensor filling = Tensor.Isotropic(options.DefectConductivity ?? soft.Radial);
        for (int stack = 0; stack < mesh.Topology.Stacks && skull > 0; stack++)
        {
            int first = mesh.Topology.ElementOf(stack, mesh.Interfaces[skull - 1]);
            int count = mesh.Interfaces[skull] - mesh.Interfaces[skull - 1];
            Vec3 inner = FaceCenter(first, firstCorner: 0);
            Vec3 outer = FaceCenter(first + count - 1, firstCorner: 4);
            if (Touches(mask, inner, outer))
            {
                tensors.AsSpan(first, count).Fill(filling);
                opened++;
            }
        }

        if (opened == 0 || opened > mesh.Topology.Stacks / 2)
        {
            throw new InputException(
                opened == 0
                    ? "The skull-defect mask touches no element of the skull. Give it in the frame of the head's MRI, or use a smaller --element-size."
                    : "The skull-defect mask covers most of the skull. It must be zero everywhere but in the opening."
            );
        }
    }

    private Vec3 FaceCenter(int element, int firstCorner)
    {
        Vec3 center = default;
        for (int corner = firstCorner; corner < firstCorner + 4; corner++)
        {
            center += mesh.Nodes[mesh.NodeOf(element, corner)] / 4;
        }

        return center;
    }

    private bool Touches(Volume<Mri> mask, Vec3 from, Vec3 to)
    {
        for (int step = 0; step < MaskSamplesAcrossSkull; step++)
        {
            double share = (step + 0.5) / MaskSamplesAcrossSkull;
            Vec3 at = from + (share * (to - from));
            if (mask.Nearest(InMri(at)) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
