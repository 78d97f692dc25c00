using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward;

/// <summary>Another model's gain from a grid of its values (Ermer 2001), by cubics with continuous slopes.</summary>
internal sealed class InterpolatedModel(IForwardModel exact, GainGrid grid) : IForwardModel
{
    private const int Side = GainGrid.Side;

    public PlacedHead Head => exact.Head;

    public bool Allows(Point<Head> point) => exact.Allows(point);

    public Matrix Gain(IReadOnlyList<Point<Head>> points)
    {
        var gain = new Matrix(Head.Sensors.Channels.Count, 3 * points.Count);
        for (int index = 0; index < points.Count; index++)
        {
            if (
                !(points[index].Offset.Norm < 1)
                || !TryInterpolate(points[index].Offset / GainGrid.Step, gain, 3 * index)
            )
            {
                gain.SetBlock(0, 3 * index, exact.Gain([points[index]]));
            }
        }

        return gain;
    }

    // Catmull and Rom's weights for the nodes at −1, 0, 1 and 2.
    private static Vector4 Weights(double t) =>
        0.5f
        * new Vector4(
            (float)(-t * (1 - t) * (1 - t)),
            (float)(2 + (t * t * ((3 * t) - 5))),
            (float)(t * (1 + (t * (4 - (3 * t))))),
            (float)(-t * t * (1 - t))
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInterpolate(Vec3 at, Matrix gain, int column)
    {
        int x = (int)Math.Floor(at.X) - 1;
        int y = (int)Math.Floor(at.Y) - 1;
        int z = (int)Math.Floor(at.Z) - 1;
        Vector4 alongX = Weights(at.X - x - 1);
        Vector4 alongY = Weights(at.Y - y - 1);
        Vector4 alongZ = Weights(at.Z - z - 1);
        var nodes = default(Stencil);
        for (int corner = 0; corner < 8; corner++)
        {
            (int X, int Y, int Z) key = (
                (x >> 2) + (corner & 1),
                (y >> 2) + ((corner >> 1) & 1),
                (z >> 2) + (corner >> 2)
            );
            float[]?[]? brick = null;
            for (int k = Math.Max(z, Side * key.Z); k < Math.Min(z, Side * key.Z) + Side; k++)
            {
                for (int j = Math.Max(y, Side * key.Y); j < Math.Min(y, Side * key.Y) + Side; j++)
                {
                    for (int i = Math.Max(x, Side * key.X); i < Math.Min(x, Side * key.X) + Side; i++)
                    {
                        brick ??= grid.BrickAt(key);
                        if (brick[(i & 3) + (Side * ((j & 3) + (Side * (k & 3))))] is not { } node)
                        {
                            return false;
                        }

                        nodes[i - x + (Side * (j - y + (Side * (k - z))))] = node;
                    }
                }
            }
        }

        // Differences from one node are summed, so that single precision rounds only a small part of the result.
        float[] origin = nodes[21];
        Span<Vector<float>> sums = stackalloc Vector<float>[origin.Length / Vector<float>.Count];
        for (int line = 0; line < Side * Side; line++)
        {
            Vector4 weights = alongY[line % Side] * alongZ[line / Side] * alongX;
            Vector<float> w0 = new(weights.X);
            Vector<float> w1 = new(weights.Y);
            Vector<float> w2 = new(weights.Z);
            Vector<float> w3 = new(weights.W);
            float[] n0 = nodes[Side * line];
            float[] n1 = nodes[(Side * line) + 1];
            float[] n2 = nodes[(Side * line) + 2];
            float[] n3 = nodes[(Side * line) + 3];
            for (int part = 0, first = 0; part < sums.Length; part++, first += Vector<float>.Count)
            {
                Vector<float> from = new(origin, first);
                sums[part] +=
                    (w0 * (new Vector<float>(n0, first) - from))
                    + (w1 * (new Vector<float>(n1, first) - from))
                    + (w2 * (new Vector<float>(n2, first) - from))
                    + (w3 * (new Vector<float>(n3, first) - from));
            }
        }

        ReadOnlySpan<float> changes = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector<float>, float>(sums);
        for (int entry = 0; entry < 3 * grid.Rows.Length; entry++)
        {
            gain.Data[(grid.Rows[entry / 3] * gain.Columns) + column + (entry % 3)] =
                (double)origin[entry] + changes[entry];
        }

        return true;
    }

    [InlineArray(Side * Side * Side)]
    private struct Stencil
    {
        private float[] first;
    }
}
