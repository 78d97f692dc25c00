using Foci.Anatomy;
using Foci.Anatomy.Checks;
using Foci.Geometry;

namespace Foci.Forward.Fem;

/// <summary>A compartment of the head, out to where a ray from the centre leaves it for the last time.</summary>
internal sealed record Shell(Func<Vec3, double> Radius, double Radial, double Tangential, bool IsSkull = false);

/// <summary>A head as compartments around a centre, the brain first.</summary>
internal sealed record HeadShells(Point<Head> Center, IReadOnlyList<Shell> Shells)
{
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

            // The nudge keeps rays off the edges of meshes that are as regular as the rays.
            return direction =>
                index.Crossings(center + new Vec3(1.1e-9, 0.7e-9, 0.3e-9), direction) is [.., var last]
                    ? last
                    : throw new InputException(
                        $"The {name} is open {SurfaceChecks.Place(toHead.Inverse().Apply(center + (0.08 * direction)), anatomy.InnerSkull)}. Give a closed surface."
                    );
        }

        Func<Vec3, double> brain = RadiusOf(anatomy.InnerSkull, "inner skull");
        List<Shell> shells = [new(brain, conductivities.Brain, conductivities.Brain)];
        if ((anatomy.OuterSkull ?? anatomy.Scalp) is not { } skull)
        {
            // For MEG in a bare inner skull, a near insulator gives the source model room around shallow sources.
            return new(
                center,
                [
                    .. shells,
                    new(
                        direction => brain(direction) + 0.012,
                        conductivities.Brain / 1000,
                        conductivities.Brain / 1000
                    ),
                ]
            );
        }

        shells.Add(new(RadiusOf(skull, "outer skull"), conductivities.Skull, conductivities.Skull, IsSkull: true));
        if (anatomy is { OuterSkull: not null, Scalp: { } scalp })
        {
            shells.Add(new(RadiusOf(scalp, "scalp"), conductivities.Scalp, conductivities.Scalp));
        }

        return new(center, shells);
    }

    private static Point<Head> Centroid(Mesh<Head> mesh) =>
        new(
            mesh.Triangles.Aggregate(default(Vec3), (sum, t) =>
                sum
                + (
                    mesh.Vertices[t.A].Offset.Dot(mesh.AreaVector(t))
                    / 12
                    * (mesh.Vertices[t.A].Offset + mesh.Vertices[t.B].Offset + mesh.Vertices[t.C].Offset)
                )
            ) / mesh.SignedVolume
        );
}
