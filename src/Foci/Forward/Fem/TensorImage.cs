using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Forward.Fem;

/// <summary>Conductivity tensors from six volumes, in any of the three orders that programs write.</summary>
internal sealed class TensorImage
{
    // In S/m. An image whose largest conductivity lies outside these is in another unit.
    private const double LeastPeak = 0.004;
    private const double MostPeak = 100;

    // The places of xx, yy, zz, xy, xz and yz.
    private static readonly (string Name, int[] Places)[] Orders =
    [
        ("xx, xy, yy, xz, yz, zz", [0, 2, 5, 1, 3, 4]),
        ("xx, xy, xz, yy, yz, zz", [0, 3, 5, 1, 2, 4]),
        ("xx, yy, zz, xy, xz, yz", [0, 1, 2, 3, 4, 5]),
    ];

    private readonly Volume<Mri>[] parts;

    public TensorImage(IReadOnlyList<Volume<Mri>> volumes, RunLog? log)
    {
        // The diagonal is positive and larger than the rest, which tells the orders apart.
        double[] sums = [.. volumes.Select(volume => volume.Values.Sum(value => (double)Math.Abs(value)))];
        (string name, int[] places) = Orders.MaxBy(order => order.Places[..3].Sum(place => sums[place]));
        parts = [.. places.Select(place => volumes[place])];
        double largest = 0;
        for (int voxel = 0; voxel < parts[0].Values.Length; voxel++)
        {
            Tensor tensor = new(
                parts[0].Values[voxel],
                parts[1].Values[voxel],
                parts[2].Values[voxel],
                parts[3].Values[voxel],
                parts[4].Values[voxel],
                parts[5].Values[voxel]
            );
            if (tensor != default && !tensor.IsPositiveDefinite)
            {
                Lattice<Mri> lattice = parts[0].Lattice;
                throw new InputException(
                    Invariant(
                        $"The conductivity tensor of voxel {lattice.CellOf(voxel)}, at {lattice.CenterOf(voxel)}, is not positive definite when read as {name}. Correct it, or set it to zero."
                    )
                );
            }

            largest = Math.Max(largest, tensor.Mean);
        }

        if (largest is < LeastPeak or > MostPeak)
        {
            throw new InputException(
                Invariant(
                    $"The largest conductivity in the tensor image is {largest:G2}. Give conductivities in S/m, and not diffusivities."
                )
            );
        }

        log?.Warn($"The tensor image's volumes were taken for {name}, along the scanner's axes.");
    }

    /// <summary>Null where the image says nothing.</summary>
    public Tensor? At(Point<Mri> point)
    {
        Tensor tensor = new(
            parts[0].Nearest(point),
            parts[1].Nearest(point),
            parts[2].Nearest(point),
            parts[3].Nearest(point),
            parts[4].Nearest(point),
            parts[5].Nearest(point)
        );
        return tensor == default ? null : tensor;
    }
}
