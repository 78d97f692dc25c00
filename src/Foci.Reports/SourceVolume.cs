using Foci.Anatomy;
using Foci.Geometry;

namespace Foci.Reports;

/// <summary>Turns values at the points of a source space into an image: in the mri frame, or the head frame where there is no MRI.</summary>
internal sealed class SourceVolume
{
    private const double FinestVoxel = 0.002;
    private const double LongestReach = 0.010;
    private const int MostVoxelsAcross = 128;
    private const int Nobody = -1;
    private readonly int[] pointOfVoxel;

    private SourceVolume(Lattice<Mri> lattice)
    {
        Lattice = lattice;
        pointOfVoxel = new int[lattice.Count];
        Array.Fill(pointOfVoxel, Nobody);
    }

    public Lattice<Mri> Lattice { get; }

    public static SourceVolume FromSources(SourceSpace space, PlacedHead head)
    {
        if (space.Cells is not { } cells)
        {
            return AroundPoints([.. space.Points.Select(head.ToImage().Apply)], space.Spacing.Meters);
        }

        var volume = new SourceVolume(cells.Lattice.To(head.ToImage()));
        foreach ((int point, int voxel) in cells.Indices.Index())
        {
            volume.pointOfVoxel[voxel] = point;
        }

        return volume;
    }

    public Volume<Mri> Paint(IReadOnlyList<double> values) =>
        new(
            Lattice,
            Array.ConvertAll(pointOfVoxel, point =>
                point == Nobody || !double.IsFinite(values[point]) ? 0 : (float)values[point]
            )
        );

    /// <summary>Each voxel takes the value of the nearest point, if one is within reach.</summary>
    private static SourceVolume AroundPoints(Point<Mri>[] points, double spacing)
    {
        double reach = Math.Clamp(0.87 * spacing, 1.5 * FinestVoxel, LongestReach);
        Box box = Box.Around(points).Grown(reach);
        double voxel = Math.Max(Math.Max(FinestVoxel, reach / 2), box.LongestSide / MostVoxelsAcross);
        reach = Math.Max(reach, voxel);
        var volume = new SourceVolume(box.Lattice(voxel));
        var nearest = new double[volume.Lattice.Count];
        int steps = (int)Math.Ceiling(reach / voxel);
        int side = (2 * steps) + 1;
        foreach ((int point, Point<Mri> at) in points.Index())
        {
            Vec3 cell = (at.Offset - box.Low) / voxel;
            for (int step = 0; step < side * side * side; step++)
            {
                int x = (int)Math.Round(cell.X) + (step % side) - steps;
                int y = (int)Math.Round(cell.Y) + (step / side % side) - steps;
                int z = (int)Math.Round(cell.Z) + (step / side / side) - steps;
                double closeness = reach - (voxel * (new Vec3(x, y, z) - cell).Norm);
                int index = volume.Lattice.IndexOf(x, y, z);
                if (volume.Lattice.Holds(x, y, z) && closeness > nearest[index])
                {
                    nearest[index] = closeness;
                    volume.pointOfVoxel[index] = point;
                }
            }
        }

        return volume;
    }
}
