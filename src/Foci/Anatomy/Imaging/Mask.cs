using System.Numerics.Tensors;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Imaging;

/// <summary>A set of voxels on a lattice of cubes, with exact Euclidean morphology.</summary>
internal sealed class Mask<T>(Lattice<T> lattice, bool[] members)
    where T : IFrame
{
    // In square voxels. It stands for no member at all, and is far more than any distance in an image of a head.
    private const double FarSquared = 1e7;

    // So that rounding does not drop a voxel that lies exactly at the radius.
    private const double RadiusSlack = 1.0001;

    public Mask(Lattice<T> lattice, Func<int, bool> holds)
        : this(lattice, Evaluate(lattice, holds)) { }

    public Lattice<T> Lattice => lattice;

    public bool this[int index] => members[index];

    /// <summary>The voxels whose centres lie inside a closed mesh.</summary>
    public static Mask<T> Inside(Mesh<T> mesh, Lattice<T> lattice)
    {
        // Each row's ray starts this many voxels before the lattice, and a little aside so that it meets no edge.
        const int Lead = 1000;
        var surface = new SurfaceIndex<T>(mesh);
        var inside = new bool[lattice.Count];
        Vec3 step = lattice.VoxelToWorld.XAxis;
        Vec3 offEdges = new(1.1e-9, 2.3e-9, 3.7e-9);
        Workers.For(lattice.SizeY * lattice.SizeZ, row =>
        {
            int first = row * lattice.SizeX;
            Point<T> origin = lattice.CenterOf(first) + (offEdges - (Lead * step));
            List<double> hits = surface.Crossings(origin, step);
            Span<bool> cells = inside.AsSpan(first, lattice.SizeX);
            int Cell(int hit) => (int)Math.Clamp(Math.Ceiling(hits[hit] - Lead), 0, lattice.SizeX);
            for (int hit = 0; hit + 1 < hits.Count; hit += 2)
            {
                int entry = Cell(hit);
                int exit = Cell(hit + 1);
                cells[entry..exit].Fill(true);
            }
        });
        return new(lattice, inside);
    }

    public Mask<T> Complement() => new(lattice, index => !members[index]);

    public Mask<T> Dilated(double radius)
    {
        float[] distance = Distance().Values;
        return new(lattice, index => distance[index] <= radius * RadiusSlack);
    }

    public Mask<T> Closed(double radius) => Dilated(radius).Complement().Dilated(radius).Complement();

    /// <summary>With its cavities filled.</summary>
    public Mask<T> Filled() => Complement().LargestPiece().Complement();

    /// <summary>The largest set of members that are joined by their faces.</summary>
    public Mask<T> LargestPiece()
    {
        bool[] waiting = [.. members];
        var order = new int[members.AsSpan().Count(true)];
        int end = 0;
        int row = lattice.SizeX;
        int slice = row * lattice.SizeY;
        (int Start, int Count) largest = default;

        void Visit(bool exists, int index)
        {
            if (exists && waiting[index])
            {
                waiting[index] = false;
                order[end++] = index;
            }
        }

        for (int seed = 0; seed < waiting.Length; seed++)
        {
            int start = end;
            Visit(true, seed);
            for (int next = start; next < end; next++)
            {
                int index = order[next];
                int x = index % row;
                int inSlice = index % slice;
                Visit(x > 0, index - 1);
                Visit(x < row - 1, index + 1);
                Visit(inSlice >= row, index - row);
                Visit(inSlice < slice - row, index + row);
                Visit(index >= slice, index - slice);
                Visit(index < waiting.Length - slice, index + slice);
            }

            if (end - start > largest.Count)
            {
                largest = (start, end - start);
            }
        }

        foreach (int index in order.AsSpan(largest.Start, largest.Count))
        {
            waiting[index] = true;
        }

        return new(lattice, waiting);
    }

    /// <summary>How far inside the set each voxel lies, in metres; negative outside.</summary>
    public Volume<T> Depth()
    {
        float[] outside = Distance().Values;
        float[] inside = Complement().Distance().Values;
        double half = lattice.Spacing() / 2;
        return lattice.Map(index => members[index] ? inside[index] - half : half - outside[index]);
    }

    /// <summary>The distance to the nearest member, in metres.</summary>
    public Volume<T> Distance()
    {
        float[] squares = lattice.Map(index => members[index] ? 0 : FarSquared).Values;
        int row = lattice.SizeX;
        int slice = row * lattice.SizeY;
        Sweep(squares, lattice.SizeZ, slice, lattice.SizeY, row, row, 1);
        Sweep(squares, lattice.SizeZ, slice, row, 1, lattice.SizeY, row);
        Sweep(squares, lattice.SizeY, row, row, 1, lattice.SizeZ, slice);
        TensorPrimitives.Sqrt(squares, squares);
        TensorPrimitives.Multiply(squares, (float)lattice.Spacing(), squares);
        return new(lattice, squares);
    }

    private static bool[] Evaluate(Lattice<T> lattice, Func<int, bool> holds)
    {
        var result = new bool[lattice.Count];
        int slice = lattice.SizeX * lattice.SizeY;
        Workers.For(lattice.SizeZ, z =>
        {
            for (int index = z * slice; index < (z + 1) * slice; index++)
            {
                result[index] = holds(index);
            }
        });
        return result;
    }

    // Felzenszwalb and Huttenlocher 2012: along each line, the lower envelope of the parabolas that stand on its values.
    private static void Sweep(
        float[] squares,
        int planes,
        int planeStep,
        int lines,
        int lineStep,
        int length,
        int step
    ) =>
        Workers.For(
            planes,
            () => new Envelope(length),
            (plane, envelope) =>
            {
                for (int line = 0; line < lines; line++)
                {
                    int start = (plane * planeStep) + (line * lineStep);
                    envelope.Lower(squares.AsSpan(start), step);
                }
            }
        );

    /// <summary>Room for the parabolas of one line: where each stands, how high, and from where on it is the lowest.</summary>
    private sealed class Envelope(int length)
    {
        private readonly int[] apexes = new int[length];
        private readonly float[] heights = new float[length];
        private readonly float[] starts = new float[length];

        /// <summary>Replaces every <paramref name="step"/>th value by the lowest parabola there.</summary>
        public void Lower(Span<float> line, int step)
        {
            if (IsConstant(line, step))
            {
                return;
            }

            int[] apex = apexes;
            float[] height = heights;
            float[] from = starts;
            int top = -1;
            for (int at = 0; at < apex.Length; at++)
            {
                float lifted = line[at * step] + (at * at);
                float crossing = float.NegativeInfinity;
                for (; top >= 0; top--)
                {
                    crossing = (lifted - height[top]) / (2 * (at - apex[top]));
                    if (crossing > from[top])
                    {
                        break;
                    }
                }

                top++;
                apex[top] = at;
                height[top] = lifted;
                from[top] = crossing;
            }

            for (int at = apex.Length - 1; at >= 0; at--)
            {
                while (from[top] > at)
                {
                    top--;
                }

                line[at * step] = height[top] + (at * (at - (2 * apex[top])));
            }
        }

        private bool IsConstant(ReadOnlySpan<float> line, int step)
        {
            int same = 1;
            while (same < length && line[same * step] == line[0])
            {
                same++;
            }

            return same == length;
        }
    }
}
