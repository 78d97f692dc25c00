using Foci.Numerics.Sparse;

namespace Foci.Forward.Fem;

/// <summary>
/// How the nodes of a ball of hexahedra connect: a cube of cells, wrapped in layers. Each node on the cube's surface
/// starts a column with one more node for each layer.
/// </summary>
internal sealed class CubedSphere
{
    private readonly int[] columnOf;

    public CubedSphere(int cells, int layers)
    {
        Cells = cells;
        Layers = layers;
        columnOf = new int[CoreNodes];
        Columns =
        [
            .. Enumerable
                .Range(0, CoreNodes)
                .Where(node =>
                    CoreIndices(node) is var (i, j, k) && (i % cells == 0 || j % cells == 0 || k % cells == 0)
                ),
        ];
        foreach ((int column, int node) in Columns.Index())
        {
            columnOf[node] = column;
        }
    }

    /// <summary>Along each edge of the cube.</summary>
    public int Cells { get; }

    public int Layers { get; }

    /// <summary>The core node at the foot of each column.</summary>
    public int[] Columns { get; }

    public int CoreNodes => (Cells + 1) * (Cells + 1) * (Cells + 1);

    public int Nodes => CoreNodes + (Columns.Length * Layers);

    public int CoreElements => Cells * Cells * Cells;

    /// <summary>The squares on the cube's surface, each with a stack of elements on it.</summary>
    public int Stacks => 6 * Cells * Cells;

    public int Elements => CoreElements + (Stacks * Layers);

    public (int I, int J, int K) CoreIndices(int node) =>
        (node % (Cells + 1), node / (Cells + 1) % (Cells + 1), node / (Cells + 1) / (Cells + 1));

    public int CoreNode(int i, int j, int k) => i + ((Cells + 1) * (j + ((Cells + 1) * k)));

    /// <param name="level">0 for the foot itself, up to <see cref="Layers"/> for the outside.</param>
    public int NodeAbove(int foot, int level) => level == 0 ? foot : CoreNodes + (columnOf[foot] * Layers) + level - 1;

    /// <summary>−1 in the core.</summary>
    public int LayerOf(int element) => element < CoreElements ? -1 : (element - CoreElements) % Layers;

    public int ElementOf(int stack, int layer) => CoreElements + (stack * Layers) + layer;

    /// <summary>The node at (u, v) of a face, whose axes follow its normal's axis cyclically.</summary>
    public int Foot(int axis, bool high, int u, int v)
    {
        int w = high ? Cells : 0;
        return axis switch
        {
            0 => CoreNode(w, u, v),
            1 => CoreNode(v, w, u),
            _ => CoreNode(u, v, w),
        };
    }

    /// <summary>Eight nodes an element. The bits of a corner's number are its right-handed coordinates; in a layer the last points outward.</summary>
    public int[] Corners()
    {
        var corners = new int[8 * Elements];
        for (int element = 0; element < Elements; element++)
        {
            int place = element < CoreElements ? element : (element - CoreElements) / Layers;
            int layer = LayerOf(element);
            int u = place % Cells;
            int v = place / Cells % Cells;
            int w = place / Cells / Cells;
            for (int corner = 0; corner < 8; corner++)
            {
                int x = corner & 1;
                int y = (corner >> 1) & 1;
                int z = corner >> 2;
                corners[(8 * element) + corner] =
                    layer < 0
                        ? CoreNode(u + x, v + y, w + z)
                        : NodeAbove(w >= 3 ? Foot(w - 3, true, u + x, v + y) : Foot(w, false, u + y, v + x), layer + z);
            }
        }

        return corners;
    }

    /// <summary>Linear interpolation from ever coarser balls, finest first, down to one that is small enough to solve outright.</summary>
    /// <param name="interfaces">Levels that every coarser ball keeps, so that no coarse element spans a jump in conductivity.</param>
    public IEnumerable<SparseMatrix> Prolongations(int[] interfaces)
    {
        for (CubedSphere fine = this; fine.Nodes > 1000 && fine.Cells > 2; )
        {
            int[] across = Thinned([0, fine.Cells]);
            int[] upward = Thinned([0, .. interfaces]);
            var coarse = new CubedSphere(across.Length - 1, upward.Length - 1);
            yield return fine.InterpolationFrom(coarse, Parents(across), Parents(upward));
            fine = coarse;
            interfaces = [.. interfaces.Select(level => Array.IndexOf(upward, level))];
        }
    }

    // Every second index of each stretch between those that must stay.
    private static int[] Thinned(int[] kept) =>
        [
            .. kept.Zip(kept.Skip(1), (from, to) =>
                    Enumerable.Range(0, (to - from + 1) / 2).Select(step => from + (2 * step))
                )
                .SelectMany(indices => indices),
            kept[^1],
        ];

    private static int[][] Parents(int[] kept) =>
        [
            .. Enumerable
                .Range(0, kept[^1] + 1)
                .Select(index => Array.BinarySearch(kept, index) is var at && at >= 0 ? (int[])[at] : [~at - 1, ~at]),
        ];

    private SparseMatrix InterpolationFrom(CubedSphere coarse, int[][] across, int[][] upward) =>
        SparseMatrix.FromRows(Nodes, coarse.Nodes, (node, row, _) =>
        {
            (int i, int j, int k) = CoreIndices(node < CoreNodes ? node : Columns[(node - CoreNodes) / Layers]);
            int[] levels = upward[node < CoreNodes ? 0 : ((node - CoreNodes) % Layers) + 1];
            int[] xs = across[i];
            int[] ys = across[j];
            int[] zs = across[k];
            int count = xs.Length * ys.Length * zs.Length * levels.Length;
            for (int parent = 0; parent < count; parent++)
            {
                int foot = coarse.CoreNode(
                    xs[parent % xs.Length],
                    ys[parent / xs.Length % ys.Length],
                    zs[parent / xs.Length / ys.Length % zs.Length]
                );
                row.Add(coarse.NodeAbove(foot, levels[parent * levels.Length / count]), 1.0 / count);
            }
        });
}
