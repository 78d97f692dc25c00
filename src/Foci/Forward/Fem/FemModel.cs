using System.Numerics;
using Foci.Anatomy;
using Foci.Forward.Spheres;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Fem;

/// <summary>EEG and MEG in a head of trilinear hexahedra, each with its own conductivity tensor.</summary>
internal sealed class FemModel : HeadModel
{
    // An estimate of the memory that a node takes, apart from one float for each sensor.
    private const double BytesPerNode = 1000;
    private const int Gibibyte = 1 << 30;

    private readonly HeadMesh mesh;
    private readonly Tensor[] conductivities;
    private readonly ElementFinder finder;
    private readonly TransferMatrix transfer;
    private readonly WideCoils coils;
    private readonly SkullInterior? interior;

    public FemModel(PlacedHead head, Conductivities tissues, ForwardOptions options, RunLog? log)
        : base(head)
    {
        if (Layout.Electrodes.Count > 0 && head.Anatomy is { OuterSkull: null, Scalp: null })
        {
            throw new InputException(
                "This head has only an inner skull, and EEG needs the skull and the scalp. Give a three-layer head, or pass --sensors meg."
            );
        }

        log?.Progress("Meshing the head", 0);
        HeadShells shells = head.Anatomy is { } anatomy
            ? HeadShells.ForHead(anatomy, head.HeadToMri!.Inverse(), tissues)
            : HeadShells.ForHead(head.Sphere, options.SphereLayers ?? SphereModel.ThreeLayers(tissues));
        mesh = new(head, shells, options.Fem.ElementSize);
        int sensors = Layout.Electrodes.Count + Layout.Coils.Count;
        double bytes = mesh.Nodes.Length * (BytesPerNode + (sizeof(float) * sensors));
        if (bytes > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"With elements of {options.Fem.ElementSize} this head needs about {bytes / Gibibyte:F0} GiB, which is more than there is. Give a larger --element-size."
                )
            );
        }

        conductivities = new TissueMap(mesh, head, shells, options.Fem, log).Conductivities();
        ContentCache cache = options.UseCache ? ContentCache.Default : ContentCache.None;
        transfer = TransferMatrix.Solve(mesh, conductivities, Layout, cache, log);
        finder = new(mesh);
        coils = new(Layout.Coils, _ => shells.Center);
        interior = SkullInterior.FromHead(head);
    }

    public override bool Allows(Point<Head> point)
    {
        if (!point.Offset.IsFinite || interior?.Allows(point) == false)
        {
            return false;
        }

        // An interior keeps the margin itself.
        double margin = interior is null ? SkullInterior.Margin : 0;
        double radius = (point.Offset - mesh.Center).Norm;
        return radius <= mesh.BrainRadiusToward(point.Offset) - margin;
    }

    protected override (MatrixView Potentials, MatrixView Fields) SensorGain(ReadOnlySpan<Point<Head>> points)
    {
        int firstCoil = TransferMatrix.GroupsFor(Layout.Electrodes.Count) * Vector<float>.Count;
        var readings = new Matrix(transfer.Groups.Length * Vector<float>.Count, 3 * points.Length);
        for (int point = 0; point < points.Length; point++)
        {
            var dipole = new SubtractedDipole(mesh, conductivities, finder, points[point]);
            transfer.Apply(dipole.Loads(), readings, 3 * point);
            if (Layout.Coils.Count > 0)
            {
                MatrixView own = readings.View.Block(firstCoil, 3 * point, Layout.Coils.Count, 3);
                AddDirectFields(dipole, own);
            }
        }

        MatrixView fields = readings.View.Block(firstCoil, 0, Layout.Coils.Count, readings.Columns);
        return (readings.View, fields);
    }

    // To the field of the currents that the nodes carry come those of the dipole itself and of the subtracted part.
    private void AddDirectFields(SubtractedDipole dipole, MatrixView fields)
    {
        Point<Head> at = new(dipole.Position);
        MatrixView primary = coils.Primary([
            at,
            at + (mesh.Size * Vec3.UnitX),
            at + (mesh.Size * Vec3.UnitY),
            at + (mesh.Size * Vec3.UnitZ),
        ]);
        for (int coil = 0; coil < fields.Rows; coil++)
        {
            Vec3 direct = new(primary[coil, 0], primary[coil, 1], primary[coil, 2]);
            for (int moment = 0; moment < dipole.Currents.Length; moment++)
            {
                direct += primary[coil, moment] * dipole.Currents[moment];
            }

            Span<double> row = fields.Row(coil);
            for (int axis = 0; axis < 3; axis++)
            {
                row[axis] = (WideCoils.MagneticConstant * row[axis]) + direct[axis];
            }
        }
    }
}
