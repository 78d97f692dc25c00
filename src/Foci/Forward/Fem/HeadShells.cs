using Foci.Anatomy;
using Foci.Anatomy.Checks;
using Foci.Geometry;

namespace Foci.Forward.Fem;

/// <summary>A compartment of the head, out to where a ray from the centre leaves it for the last time.</summary>
internal sealed record Shell(Func<Vec3, double> Radius, double Radial, double Tangential, bool IsSkull = false);

/// <summary>A head as compartments around a centre, the brain first.</summary>
internal sealed record HeadShells(Point<Head> Center, IReadOnlyList<Shell> Shells)
{
    // For MEG in a bare inner skull, a near insulator gives the source model room around shallow sources.
    private const double InsulatorThickness = 0.012;
    private const double InsulatorRatio = 1000;

    // Keeps rays off the edges of meshes that are as regular as the rays.
    private static readonly Vec3 Nudge = new(1.1e-9, 0.7e-9, 0.3e-9);

    public static HeadShells ForHead(Sphere<Head> sphere, IReadOnlyList<SphereLayer> layers)
    {
        SphereLayer? skull = layers.Skip(1).MinBy(layer => layer.Conductivity);
        List<Shell> shells =
        [
            .. layers.Select(layer => new Shell(
                _ => layer.RelativeRadius * sphere.Radius.Meters,
                layer.Conductivity,
                layer.TangentialConductivity ?? layer.Conductivity,
                ReferenceEquals(layer, skull)
            )),
        ];
        return shells.Count > 1
            ? new(sphere.Center, shells)
            : throw new InputException(
                "A finite-element sphere needs a layer around the brain. Give two or more layers."
            );
    }

    public static HeadShells ForHead(HeadAnatomy anatomy, Transform<Mri, Head> toHead, Conductivities conductivities)
    {
        Mesh<Head> inner = anatomy.InnerSkull.To(toHead);
        Point<Head> center = Centroid(inner);
        Func<Vec3, double> RadiusOf(Mesh<Mri> surface, string name)
        {
            var index = new SurfaceIndex<Head>(surface.To(toHead));

            return direction =>
            {
                if (index.Crossings(center + Nudge, direction) is [.., var last])
                {
                    return last;
                }

                Point<Mri> gap = toHead.Inverse().Apply(center + (0.08 * direction));
                throw new InputException(
                    $"The {name} is open {SurfaceChecks.Place(gap, anatomy.InnerSkull)}. Give a closed surface."
                );
            };
        }

        Func<Vec3, double> brain = RadiusOf(anatomy.InnerSkull, "inner skull");
        List<Shell> shells = [new(brain, conductivities.Brain, conductivities.Brain)];
        if ((anatomy.OuterSkull ?? anatomy.Scalp) is not { } skull)
        {
            double insulating = conductivities.Brain / InsulatorRatio;
            shells.Add(new(direction => brain(direction) + InsulatorThickness, insulating, insulating));
            return new(center, shells);
        }

        shells.Add(new(RadiusOf(skull, "outer skull"), conductivities.Skull, conductivities.Skull, IsSkull: true));
        if (anatomy is { OuterSkull: not null, Scalp: { } scalp })
        {
            shells.Add(new(RadiusOf(scalp, "scalp"), conductivities.Scalp, conductivities.Scalp));
        }

        return new(center, shells);
    }

    // Each triangle spans a tetrahedron with the origin, whose centroid is a quarter of the sum of its corners.
    private static Point<Head> Centroid(Mesh<Head> mesh)
    {
        Vec3 moment = default;
        foreach (Triangle triangle in mesh.Triangles)
        {
            Vec3 a = mesh.Vertices[triangle.A].Offset;
            Vec3 b = mesh.Vertices[triangle.B].Offset;
            Vec3 c = mesh.Vertices[triangle.C].Offset;
            double quarterVolume = a.Dot(mesh.AreaVector(triangle)) / 12;
            moment += quarterVolume * (a + b + c);
        }

        return new(moment / mesh.SignedVolume);
    }
}
