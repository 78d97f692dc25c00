using System.Runtime.CompilerServices;
using Foci.Geometry;

namespace Foci.Reports.Figures;

/// <summary>
/// <see cref="Volume{TFrame}.Sample"/> for every voxel of a lattice, several times faster: it steps along rows, and reads the
/// storage directly. A report is drawn once in a process, so its hot loops are optimized at once and not after a warm-up.
/// </summary>
internal static class Resampling
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Onto(this Volume<Mri> volume, Lattice<Mri> target)
    {
        var result = new float[target.Count];
        Transform<Voxel, Voxel> toSource = target.VoxelToWorld.Then(volume.Lattice.VoxelToWorld.Inverse());
        (int sizeX, int sizeY, int sizeZ, _) = volume.Lattice;
        float[] values = volume.Values;
        int slice = sizeX * sizeY;
        Vec3 step = toSource.XAxis;
        for (int row = 0, at = 0; row < target.SizeY * target.SizeZ; row++)
        {
            (int plane, int rowInPlane) = Math.DivRem(row, target.SizeY);
            var firstVoxel = new Point<Voxel>(0, rowInPlane, plane);
            Vec3 start = toSource.Apply(firstVoxel).Offset;
            for (int column = 0; column < target.SizeX; column++, at++)
            {
                double x = start.X + (column * step.X);
                double y = start.Y + (column * step.Y);
                double z = start.Z + (column * step.Z);
                bool isPastFirst = x >= 0 && y >= 0 && z >= 0;
                if (isPastFirst && x < sizeX - 1 && y < sizeY - 1 && z < sizeZ - 1)
                {
                    int corner = (int)x + (sizeX * (int)y) + (slice * (int)z);
                    float across = (float)(x - (int)x);
                    float down = (float)(y - (int)y);
                    float deep = (float)(z - (int)z);
                    float near = Bilinear(values, corner, sizeX, across, down);
                    float far = Bilinear(values, corner + slice, sizeX, across, down);
                    result[at] = float.Lerp(near, far, deep);
                }
                else if (x > -1 && y > -1 && z > -1 && x < sizeX && y < sizeY && z < sizeZ)
                {
                    // Within a voxel of the edge, some of the eight neighbours are missing.
                    result[at] = (float)volume.Sample(target.CenterOf(at));
                }
            }
        }

        return result;
    }

    /// <summary>In place: <paramref name="low"/> becomes 0 and <paramref name="high"/> 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float[] Stretched(this float[] values, double low, double high)
    {
        double scale = 1 / (high - low);
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = (float)((values[at] - low) * scale);
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Bilinear(float[] values, int corner, int rowLength, float across, float down)
    {
        int below = corner + rowLength;
        float upper = float.Lerp(values[corner], values[corner + 1], across);
        float lower = float.Lerp(values[below], values[below + 1], across);
        return float.Lerp(upper, lower, down);
    }
}
