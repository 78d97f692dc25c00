namespace Foci.Geometry;

/// <summary>A place on a mesh, with the weights of its triangle's corners A, B and C.</summary>
internal readonly record struct SurfacePoint<TFrame>(Point<TFrame> Position, int Triangle, Vec3 Weights)
    where TFrame : IFrame;

/// <summary>Closest points, ray hits and containment for a mesh, through a tree of bounding spheres. Thread-safe.</summary>
internal sealed class SurfaceIndex<TFrame>
    where TFrame : IFrame
{
    // A little over a half, so that rounding leaves no corner outside its bounding sphere.
    private const double RadiusPerDiagonal = 0.5000001;

    // Arbitrary but oblique, so that the ray meets no edge of a regular mesh.
    private static readonly Vec3 Oblique = new(0.3713906, 0.5570859, 0.7427819);

    private readonly Node root;
    private readonly Vec3[] corners;

    public SurfaceIndex(Mesh<TFrame> mesh)
    {
        Mesh = mesh;
        var vertices = mesh.Triangles.SelectMany(triangle => triangle.Corners());
        corners = [.. vertices.Select(vertex => mesh.Vertices[vertex].Offset)];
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
    public double Depth(Point<TFrame> point)
    {
        double distance = (Closest(point).Position - point).Norm;
        return Contains(point) ? distance : -distance;
    }

    public bool Contains(Point<TFrame> point) => int.IsOddInteger(Crossings(point, Oblique).Count);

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
                low = Vec3.Min(low, corner);
                high = Vec3.Max(high, corner);
            }
        }

        Vec3 size = high - low;
        Vec3 center = 0.5 * (low + high);
        double radius = RadiusPerDiagonal * size.Norm;
        if (triangles.Length == 1)
        {
            return new(center, radius, triangles[0], null, null);
        }

        int axis = LongestAxis(size);
        var keys = new double[triangles.Length];
        for (int index = 0; index < keys.Length; index++)
        {
            int first = 3 * triangles[index];
            Vec3 cornerSum = corners[first] + corners[first + 1] + corners[first + 2];
            keys[index] = cornerSum[axis];
        }

        keys.AsSpan().Sort(triangles);
        int half = keys.Length / 2;
        Node left = Build(triangles[..half]);
        Node right = Build(triangles[half..]);
        return new(center, radius, -1, left, right);
    }

    private static int LongestAxis(Vec3 size)
    {
        if (size.X > size.Y && size.X > size.Z)
        {
            return 0;
        }

        return size.Y > size.Z ? 1 : 2;
    }

    private void Descend(Node node, Vec3 point, ref SurfacePoint<TFrame> best, ref double distance)
    {
        if (node is { Left: { } left, Right: { } right })
        {
            double toLeft = (left.Center - point).Norm - left.Radius;
            double toRight = (right.Center - point).Norm - right.Radius;
            bool leftIsNearer = toLeft < toRight;
            if (Math.Min(toLeft, toRight) < distance)
            {
                Descend(leftIsNearer ? left : right, point, ref best, ref distance);
            }

            if (Math.Max(toLeft, toRight) < distance)
            {
                Descend(leftIsNearer ? right : left, point, ref best, ref distance);
            }

            return;
        }

        int first = 3 * node.Triangle;
        Vec3 a = corners[first];
        Vec3 b = corners[first + 1];
        Vec3 c = corners[first + 2];
        Vec3 weights = ClosestWeights(a - point, b - point, c - point);
        Vec3 at = (weights.X * a) + (weights.Y * b) + (weights.Z * c);
        double gap = (at - point).Norm;
        if (gap < distance)
        {
            best = new(new(at), node.Triangle, weights);
            distance = gap;
        }
    }

    // The origin's foot on the triangle's plane if that lies inside, else the nearest point of the three edges.
    private static Vec3 ClosestWeights(Vec3 a, Vec3 b, Vec3 c)
    {
        Vec3 normal = (b - a).Cross(c - a);
        double oppositeA = b.Cross(c).Dot(normal);
        double oppositeB = c.Cross(a).Dot(normal);
        double oppositeC = a.Cross(b).Dot(normal);
        Vec3 foot = new Vec3(oppositeA, oppositeB, oppositeC) / normal.Dot(normal);
        if (foot is { X: >= 0, Y: >= 0, Z: >= 0 })
        {
            return foot;
        }

        static (double Along, double Distance) OnEdge(Vec3 from, Vec3 to)
        {
            Vec3 edge = to - from;
            double projected = from.Dot(from - to) / edge.Dot(edge);
            double along = from == to ? 0 : Math.Clamp(projected, 0, 1);
            Vec3 nearest = from + (along * edge);
            return (along, nearest.Norm);
        }

        var ab = OnEdge(a, b);
        var bc = OnEdge(b, c);
        var ca = OnEdge(c, a);
        if (ab.Distance <= bc.Distance && ab.Distance <= ca.Distance)
        {
            return new(1 - ab.Along, ab.Along, 0);
        }

        if (bc.Distance <= ca.Distance)
        {
            return new(0, 1 - bc.Along, bc.Along);
        }

        return new(ca.Along, 0, 1 - ca.Along);
    }

    private void Cast(Node node, Vec3 origin, Vec3 direction, List<double> hits)
    {
        Vec3 toCenter = node.Center - origin;
        double ahead = Math.Max(0, toCenter.Dot(direction)) / direction.Dot(direction);
        Vec3 miss = toCenter - (ahead * direction);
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
        int first = 3 * node.Triangle;
        Vec3 a = corners[first] - origin;
        Vec3 b = corners[first + 1] - origin;
        Vec3 c = corners[first + 2] - origin;
        double u = direction.Dot(b.Cross(c));
        double v = direction.Dot(c.Cross(a));
        double w = direction.Dot(a.Cross(b));
        bool pierces = (u >= 0 && v >= 0 && w >= 0) || (u <= 0 && v <= 0 && w <= 0);
        if (!pierces)
        {
            return;
        }

        double t = a.Dot(b.Cross(c)) / (u + v + w);
        if (t is > 0 and < double.MaxValue)
        {
            hits.Add(t);
        }
    }

    private sealed record Node(Vec3 Center, double Radius, int Triangle, Node? Left, Node? Right);
}
