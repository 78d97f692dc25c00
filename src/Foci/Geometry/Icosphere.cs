namespace Foci.Geometry;

public static class Icosphere
{
    /// <summary>A sphere of 10·4ⁿ + 2 vertices. Those of the coarser levels come first.</summary>
    public static Mesh<TFrame> Of<TFrame>(Sphere<TFrame> sphere, int subdivisions)
        where TFrame : IFrame
    {
        Mesh<TFrame> mesh = Icosahedron<TFrame>();
        for (int level = 0; level < subdivisions; level++)
        {
            mesh = mesh.Subdivided();
            var onUnitSphere = mesh.Vertices.Select(vertex => new Point<TFrame>(vertex.Offset.Unit));
            mesh = new([.. onUnitSphere], mesh.Triangles);
        }

        double radius = sphere.Radius.Meters;
        var vertices = mesh.Vertices.Select(vertex => sphere.Center + (radius * vertex.Offset));
        return new(vertices.ToArray(), mesh.Triangles);
    }

    // Two poles, and between them two rings of five, turned against each other by a tenth of a circle.
    private static Mesh<TFrame> Icosahedron<TFrame>()
        where TFrame : IFrame
    {
        const int NorthPole = 10;
        const int SouthPole = 11;
        List<Point<TFrame>> vertices = [];
        List<Triangle> triangles = [];
        for (int step = 0; step < 10; step++)
        {
            bool upper = step % 2 == 0;
            int next = (step + 1) % 10;
            int sameRing = (step + 2) % 10;
            double angle = step * Math.PI / 5;
            int height = upper ? 1 : -1;
            Vec3 direction = new(2 * Math.Cos(angle), 2 * Math.Sin(angle), height);
            vertices.Add(new(direction.Unit));
            if (upper)
            {
                triangles.Add(new(step, next, sameRing));
                triangles.Add(new(NorthPole, step, sameRing));
            }
            else
            {
                triangles.Add(new(step, sameRing, next));
                triangles.Add(new(SouthPole, sameRing, step));
            }
        }

        return new([.. vertices, new(0, 0, 1), new(0, 0, -1)], triangles);
    }
}
