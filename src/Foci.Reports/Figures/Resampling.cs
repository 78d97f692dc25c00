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
            Vec3 start = toSource.Apply(new Point<Voxel>(0, row % target.SizeY, row / target.SizeY)).Offset;
            for (int column = 0; column < target.SizeX; column++, at++)
            {
                double x = start.X + (column * step.X);
                double y = start.Y + (column * step.Y);
                double z = start.Z + (column * step.Z);
                if (x >= 0 && y >= 0 && z >= 0 && x < sizeX - 1 && y < sizeY - 1 && z < sizeZ - 1)
                {
                    int near = (int)x + (sizeX * (int)y) + (slice * (int)z);
                    int far = near + slice;
                    float across = (float)(x - (int)x);
                    float down = (float)(y - (int)y);
                    result[at] = float.Lerp(
                        float.Lerp(
                            float.Lerp(values[near], values[near + 1], across),
                            float.Lerp(values[near + sizeX], values[near + sizeX + 1], across),
                            down
                        ),
                        float.Lerp(
                            float.Lerp(values[far], values[far + 1], across),
                            float.Lerp(values[far + sizeX], values[far + sizeX + 1], across),
                            down
                        ),
                        (float)(z - (int)z)
                    );
                }
                else if (x > -1 && y > -1 && z > -1 && x < sizeX && y < sizeY && z < sizeZ)
                {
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
}
