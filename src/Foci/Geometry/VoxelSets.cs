namespace Foci.Geometry;

/// <summary>Images taken as sets of voxels.</summary>
internal static class VoxelSets
{
    public static IEnumerable<int> NonzeroVoxels<T>(this Volume<T> image)
        where T : IFrame
    {
        float[] values = image.Values;
        for (int voxel = 0; voxel < values.Length; voxel++)
        {
            if (values[voxel] != 0)
            {
                yield return voxel;
            }
        }
    }

    /// <summary>1 where the magnitude is at least <paramref name="least"/>, and 0 elsewhere.</summary>
    public static Volume<T> AtLeast<T>(this Volume<T> image, float least)
        where T : IFrame
    {
        float Membership(float value) => Math.Abs(value) >= least ? 1 : 0;
        return new(image.Lattice, Array.ConvertAll(image.Values, Membership));
    }

    public static Volume<T> Nonzero<T>(this Volume<T> image)
        where T : IFrame => image.AtLeast(float.Epsilon);
}
