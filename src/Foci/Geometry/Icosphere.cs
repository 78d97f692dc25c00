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
            mesh = new([.. mesh.Vertices.Select(vertex => new Point<TFrame>(vertex.Offset.Unit))], mesh.Triangles);
        }

        return new(
            mesh.Vertices.Select(vertex => sphere.Center + (sphere.Radius.Meters * vertex.Offset)).ToArray(),
            mesh.Triangles
        );
    }

    // Two poles, and between them two rings of five, turned against each other by a tenth of a circle.
    private static Mesh<TFrame> Icosahedron<TFrame>()
        where TFrame : IFrame
    {
        List<Point<TFrame>> vertices = [];
        List<Triangle> triangles = [];
        for (int step = 0; step < 10; step++)
        {
            bool upper = step % 2 == 0;
            int next = (step + 1) % 10;
            int sameRing = (step + 2) % 10;
            vertices.Add(
                new(new Vec3(2 * Math.Cos(step * Math.PI / 5), 2 * Math.Sin(step * Math.PI / 5), upper ? 1 : -1).Unit)
            );
            triangles.Add(upper ? new(step, next, sameRing) : new(step, sameRing, next));
            triangles.Add(upper ? new(10, step, sameRing) : new(11, sameRing, step));
        }

        return new([.. vertices, new(0, 0, 1), new(0, 0, -1)], triangles);
    }
}
