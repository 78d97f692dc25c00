using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Geometry;
using Foci.Numerics;
using Corner = (int X, int Y, int Z);

namespace Foci.Forward;

/// <summary>
/// A model's gain at the nodes of a grid. It is filled in fixed bricks when they are first needed, so a fit pays only for
/// where it goes and the order of calls does not matter. Filled bricks are kept for later runs with the same head and sensors.
/// </summary>
internal sealed class GainGrid
{
    public const double Step = 0.006;
    public const int Side = 4;
    private const int Nodes = Side * Side * Side;
    private const string Kind = "grid1";

    // A gain jumps at the inner skull. Nodes near and beyond it continue a parabola through three depths on the way in.
    private const double LeastDepth = 0.002;
    private const double FirstSample = 0.003;
    private const double SampleStep = 0.004;

    // Farther out, where an allowed point gives a node less weight, a line and then a constant do; it reaches none beyond the last.
    private const double LineBeyond = 0.007;
    private const double ConstantBeyond = 0.013;
    private const double OutOfReach = 0.021;

    private readonly IForwardModel exact;
    private readonly ContentCache cache;
    private readonly SkullInterior interior;
    private readonly Vec3[] normals;
    private readonly Matrix[] identity;
    private readonly int width;
    private readonly ConcurrentDictionary<Corner, Lazy<float[]?[]>> bricks = [];
    private int filled;

    public GainGrid(IForwardModel exact, ContentCache cache)
    {
        this.exact = exact;
        this.cache = cache;
        interior = SkullInterior.FromHead(exact.Head)!;
        normals = interior.Mesh.VertexNormals();
        Rows = exact.Head.Sensors.IndicesWhere(channel => channel.IsPlaced);
        width = ((3 * Rows.Length) + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;

        // Every bit of a gain depends on all of the head, its conductivities and the sensors, so a few gains identify the model.
        IReadOnlyList<Point<Head>> skull = interior.Mesh.Vertices;
        Point<Head> middle = Point.Mean(skull);
        Matrix probes = exact.Gain([
            .. Enumerable.Range(0, 4).Select(probe => middle + (0.7 * (skull[probe * skull.Count / 4] - middle))),
        ]);
        identity =
        [
            new(0, width),
            probes.SelectRows(Rows),
            Matrix.From(skull.Count, 3, (vertex, axis) => skull[vertex].Offset[axis]),
        ];
        if (cache.Find(Kind, identity) is [var index, var values])
        {
            Restore(index, values);
        }
    }

    /// <summary>The channels that a node holds, each with three values.</summary>
    public int[] Rows { get; }

    /// <summary>How many bricks had to be computed.</summary>
    public int Filled => filled;

    /// <summary>The nodes from <see cref="Side"/> times the key on, with x running fastest. Those out of reach are null.</summary>
    public float[]?[] BrickAt(Corner key)
    {
        try
        {
            return bricks.GetOrAdd(key, static (corner, grid) => new(() => grid.FillAndKeep(corner)), this).Value;
        }
        catch (OperationCanceledException)
        {
            // A brick that was cancelled is filled again by the next call.
            bricks.TryRemove(key, out _);
            throw;
        }
    }

    // Nobody says when the last brick has been asked for, so all are stored now and then: more seldom if they are large.
    private float[]?[] FillAndKeep(Corner key)
    {
        float[]?[] brick = Fill(key);
        if (Interlocked.Increment(ref filled) % Math.Clamp(width / 16, 8, 64) == 0 && cache != ContentCache.None)
        {
            Store([
                .. bricks.Where(other => other.Value.IsValueCreated).Select(other => (other.Key, other.Value.Value)),
                (key, brick),
            ]);
        }

        return brick;
    }

    private void Store((Corner Key, float[]?[] Brick)[] done)
    {
        Matrix index = new(done.Length, 3 + Nodes);
        Matrix values = new(done.Sum(entry => entry.Brick.Count(node => node is not null)), width / 2);
        for (int row = 0, next = 0; row < done.Length; row++)
        {
            (index[row, 0], index[row, 1], index[row, 2]) = done[row].Key;
            for (int node = 0; node < Nodes; node++)
            {
                index[row, 3 + node] = done[row].Brick[node] is null ? -1 : next;
                done[row].Brick[node]?.CopyTo(MemoryMarshal.Cast<double, float>(values.Row(next++)));
            }
        }

        cache.Store(Kind, identity, [index, values]);
    }

    private void Restore(Matrix index, Matrix values)
    {
        foreach (int[] entry in index.Data.Select(number => (int)number).Chunk(index.Columns))
        {
            bricks[(entry[0], entry[1], entry[2])] = new(
                Array.ConvertAll(entry[3..], row =>
                    row < 0 ? null : MemoryMarshal.Cast<double, float>(values.Row(row)).ToArray()
                )
            );
        }
    }

    private float[]?[] Fill(Corner key)
    {
        (Point<Head> Place, double Weight)[][] recipes =
        [
            .. Enumerable
                .Range(0, Nodes)
                .Select(node =>
                    Recipe(
                        new(
                            Step
                                * new Vec3(
                                    (Side * key.X) + (node % Side),
                                    (Side * key.Y) + (node / Side % Side),
                                    (Side * key.Z) + (node / Side / Side)
                                )
                        )
                    )
                ),
        ];

        // Few points a call, so that the exact model starts no threads while others wait for this brick.
        Matrix[] gains =
        [
            .. recipes
                .SelectMany(recipe => recipe)
                .Select(sample => sample.Place)
                .Chunk(HeadModel.BlockPoints)
                .Select(exact.Gain),
        ];
        var nodes = new float[]?[Nodes];
        for (int node = 0, next = 0; node < Nodes; node++)
        {
            foreach ((_, double weight) in recipes[node])
            {
                (int block, int point) = Math.DivRem(next, HeadModel.BlockPoints);
                Add(nodes[node] ??= new float[width], weight, gains[block], 3 * point);
                next++;
            }
        }

        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(float[] node, double weight, Matrix gain, int column)
    {
        for (int entry = 0; entry < 3 * Rows.Length; entry++)
        {
            node[entry] += (float)(weight * gain.Data[(Rows[entry / 3] * gain.Columns) + column + (entry % 3)]);
        }
    }

    private (Point<Head> Place, double Weight)[] Recipe(Point<Head> node)
    {
        if (interior.IsDeeper(node, LeastDepth))
        {
            return [(node, 1)];
        }

        (Point<Head> foot, int triangle, Vec3 weights) = interior.Surface.Closest(node);
        double distance = (node - foot).Norm;
        double depth = distance > LeastDepth ? -distance : interior.Surface.Depth(node);
        double t = (depth - FirstSample) / SampleStep;
        (int a, int b, int c) = interior.Mesh.Triangles[triangle];
        Vec3 inward =
            depth < -FirstSample
                ? (foot - node).Unit
                : -((weights.X * normals[a]) + (weights.Y * normals[b]) + (weights.Z * normals[c])).Unit;
        Point<Head> Sample(int index) => node + ((FirstSample + (index * SampleStep) - depth) * inward);
        if (depth >= -LineBeyond)
        {
            return [(Sample(0), (t - 1) * (t - 2) / 2), (Sample(1), t * (2 - t)), (Sample(2), t * (t - 1) / 2)];
        }

        if (depth >= -ConstantBeyond)
        {
            return [(Sample(0), 1 - t), (Sample(1), t)];
        }

        return depth >= -OutOfReach ? [(Sample(0), 1)] : [];
    }
}
