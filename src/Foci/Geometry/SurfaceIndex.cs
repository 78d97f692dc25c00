namespace Foci.Geometry;

/// <summary>A place on a mesh, with the weights of its triangle's corners A, B and C.</summary>
internal readonly record struct SurfacePoint<TFrame>(Point<TFrame> Position, int Triangle, Vec3 Weights)
    where TFrame : IFrame;

/// <summary>Closest points, ray hits and containment for a mesh, through a tree of bounding spheres. Thread-safe.</summary>
internal sealed class SurfaceIndex<TFrame>
    where TFrame : IFrame
{
    private readonly Node root;
    private readonly Vec3[] corners;

    public SurfaceIndex(Mesh<TFrame> mesh)
    {
        Mesh = mesh;
        corners =
        [
            .. mesh.Triangles.SelectMany(t => (int[])[t.A, t.B, t.C]).Select(vertex => mesh.Vertices[vertex].Offset),
        ];
        root = Build([.. Enumerable.Range(0, mesh.Triangles.Count)]);
    }

    public Mesh<TFrame> Mesh { get; }

    public SurfacePoint<TFrame> Closest(Point<TFrame> point)
    {
        SurfacePoint<TFrame> best = default;
        double distance = double.PositiveInfinity;
        Descend(root, point.Offset, ref best, ref distance);
        return best;
    }

    /// <summary>How far inside a closed mesh the point lies, in metres; negative outside.</summary>
    public double Depth(Point<TFrame> point) => (Closest(point).Position - point).Norm * (Contains(point) ? 1 : -1);

    // The direction is arbitrary but oblique, so that the ray meets no edge of a regular mesh.
    public bool Contains(Point<TFrame> point) =>
        Crossings(point, new Vec3(0.3713906, 0.5570859, 0.7427819)).Count % 2 == 1;

    /// <summary>Each t &gt; 0 at which origin + t · direction lies on the mesh, in rising order.</summary>
    public List<double> Crossings(Point<TFrame> origin, Vec3 direction)
    {
        List<double> hits = [];
        Cast(root, origin.Offset, direction, hits);
        hits.Sort();
        return hits;
    }

    private Node Build(Span<int> triangles)
    {
        Vec3 low = corners[3 * triangles[0]];
        Vec3 high = low;
        foreach (int triangle in triangles)
        {
            foreach (Vec3 corner in corners.AsSpan(3 * triangle, 3))
            {
                low = new(Math.Min(low.X, corner.X), Math.Min(low.Y, corner.Y), Math.Min(low.Z, corner.Z));
                high = new(Math.Max(high.X, corner.X), Math.Max(high.Y, corner.Y), Math.Max(high.Z, corner.Z));
            }
        }

        Vec3 size = high - low;
        Vec3 center = 0.5 * (low + high);
        double radius = 0.5000001 * size.Norm;
        if (triangles.Length == 1)
        {
            return new(center, radius, triangles[0], null, null);
        }

        int axis =
            size.X > size.Y && size.X > size.Z ? 0
            : size.Y > size.Z ? 1
            : 2;
        var keys = new double[triangles.Length];
        for (int index = 0; index < keys.Length; index++)
        {
            int first = 3 * triangles[index];
            keys[index] = (corners[first] + corners[first + 1] + corners[first + 2])[axis];
        }

        keys.AsSpan().Sort(triangles);
        return new(center, radius, -1, Build(triangles[..(keys.Length / 2)]), Build(triangles[(keys.Length / 2)..]));
    }

    private void Descend(Node node, Vec3 point, ref SurfacePoint<TFrame> best, ref double distance)
    {
        if (node is { Left: { } left, Right: { } right })
        {
            double toLeft = (left.Center - point).Norm - left.Radius;
            double toRight = (right.Center - point).Norm - right.Radius;
            if (Math.Min(toLeft, toRight) < distance)
            {
                Descend(toLeft < toRight ? left : right, point, ref best, ref distance);
            }

            if (Math.Max(toLeft, toRight) < distance)
            {
                Descend(toLeft < toRight ? right : left, point, ref best, ref distance);
            }

            return;
        }

        Vec3 a = corners[3 * node.Triangle];
        Vec3 b = corners[(3 * node.Triangle) + 1];
        Vec3 c = corners[(3 * node.Triangle) + 2];
        Vec3 weights = ClosestWeights(a - point, b - point, c - point);
        Vec3 at = (weights.X * a) + (weights.Y * b) + (weights.Z * c);
        if ((at - point).Norm < distance)
        {
            best = new(new(at), node.Triangle, weights);
            distance = (at - point).Norm;
        }
    }

    // The origin's foot on the triangle's plane if that lies inside, else the nearest point of the three edges.
    private static Vec3 ClosestWeights(Vec3 a, Vec3 b, Vec3 c)
    {
        Vec3 normal = (b - a).Cross(c - a);
        Vec3 foot =
            new Vec3(b.Cross(c).Dot(normal), c.Cross(a).Dot(normal), a.Cross(b).Dot(normal)) / normal.Dot(normal);
        if (foot is { X: >= 0, Y: >= 0, Z: >= 0 })
        {
            return foot;
        }

        static (double Along, double Distance) OnEdge(Vec3 from, Vec3 to)
        {
            double along = from == to ? 0 : Math.Clamp(from.Dot(from - to) / (to - from).Dot(to - from), 0, 1);
            return (along, (from + (along * (to - from))).Norm);
        }

        var ab = OnEdge(a, b);
        var bc = OnEdge(b, c);
        var ca = OnEdge(c, a);
        return ab.Distance <= bc.Distance && ab.Distance <= ca.Distance ? new(1 - ab.Along, ab.Along, 0)
            : bc.Distance <= ca.Distance ? new(0, 1 - bc.Along, bc.Along)
            : new(ca.Along, 0, 1 - ca.Along);
    }

    private void Cast(Node node, Vec3 origin, Vec3 direction, List<double> hits)
    {
        Vec3 toCenter = node.Center - origin;
        Vec3 miss = toCenter - (Math.Max(0, toCenter.Dot(direction)) / direction.Dot(direction) * direction);
        if (miss.Dot(miss) > node.Radius * node.Radius)
        {
            return;
        }

        if (node is { Left: { } left, Right: { } right })
        {
            Cast(left, origin, direction, hits);
            Cast(right, origin, direction, hits);
            return;
        }

        // Neighbours get exactly opposite signs for the edge that they share, so no ray slips between them.
        Vec3 a = corners[3 * node.Triangle] - origin;
        Vec3 b = corners[(3 * node.Triangle) + 1] - origin;
        Vec3 c = corners[(3 * node.Triangle) + 2] - origin;
        double u = direction.Dot(b.Cross(c));
        double v = direction.Dot(c.Cross(a));
        double w = direction.Dot(a.Cross(b));
        if (
            ((u >= 0 && v >= 0 && w >= 0) || (u <= 0 && v <= 0 && w <= 0))
            && a.Dot(b.Cross(c)) / (u + v + w) is > 0 and < double.MaxValue and var t
        )
        {
            hits.Add(t);
        }
    }

    private sealed record Node(Vec3 Center, double Radius, int Triangle, Node? Left, Node? Right);
}
