using Foci.Numerics.Sparse;

namespace Foci.Forward.Fem;

/// <summary>A core node's place along the cube's three edges.</summary>
internal readonly record struct CoreIndex(int I, int J, int K);

/// <summary>
/// How the nodes of a ball of hexahedra connect: a cube of cells, wrapped in layers. Each node on the cube's surface
/// starts a column with one more node for each layer.
/// </summary>
internal sealed class CubedSphere
{
    // A ball with no more nodes than this is solved outright.
    private const int MostDirectNodes = 1000;

    private readonly int[] columnOf;

    public CubedSphere(int cells, int layers)
    {
        Cells = cells;
        Layers = layers;
        columnOf = new int[CoreNodes];
        Columns = [.. Enumerable.Range(0, CoreNodes).Where(IsOnCubeSurface)];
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

    public int CoreNodes => EdgeNodes * EdgeNodes * EdgeNodes;

    public int Nodes => CoreNodes + (Columns.Length * Layers);

    public int CoreElements => Cells * Cells * Cells;

    /// <summary>The squares on the cube's surface, each with a stack of elements on it.</summary>
    public int Stacks => 6 * Cells * Cells;

    public int Elements => CoreElements + (Stacks * Layers);

    private int EdgeNodes => Cells + 1;

    public CoreIndex CoreIndices(int node)
    {
        (int row, int i) = Math.DivRem(node, EdgeNodes);
        (int k, int j) = Math.DivRem(row, EdgeNodes);
        return new(i, j, k);
    }

    public int CoreNode(int i, int j, int k) => i + (EdgeNodes * (j + (EdgeNodes * k)));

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
                int node = layer < 0 ? CoreNode(u + x, v + y, w + z) : NodeAbove(StackFoot(w, u, v, x, y), layer + z);
                corners[(8 * element) + corner] = node;
            }
        }

        return corners;
    }

    /// <summary>Linear interpolation from ever coarser balls, finest first, down to one that is small enough to solve outright.</summary>
    /// <param name="interfaces">Levels that every coarser ball keeps, so that no coarse element spans a jump in conductivity.</param>
    public IEnumerable<SparseMatrix> Prolongations(int[] interfaces)
    {
        for (CubedSphere fine = this; fine.Nodes > MostDirectNodes && fine.Cells > 2; )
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
    private static int[] Thinned(int[] kept)
    {
        List<int> indices = [];
        foreach ((int from, int to) in kept.Zip(kept.Skip(1)))
        {
            for (int index = from; index < to; index += 2)
            {
                indices.Add(index);
            }
        }

        return [.. indices, kept[^1]];
    }

    // For each fine index, its own place among the kept ones, or else the two that it lies between.
    private static int[][] Parents(int[] kept)
    {
        var parents = new int[kept[^1] + 1][];
        for (int index = 0; index < parents.Length; index++)
        {
            int at = Array.BinarySearch(kept, index);
            parents[index] = at >= 0 ? [at] : [~at - 1, ~at];
        }

        return parents;
    }

    private bool IsOnCubeSurface(int node)
    {
        (int i, int j, int k) = CoreIndices(node);
        return i % Cells == 0 || j % Cells == 0 || k % Cells == 0;
    }

    // Faces 0 to 2 are the low ones, where x and y change places so that the element stays right-handed.
    private int StackFoot(int face, int u, int v, int x, int y)
    {
        if (face < 3)
        {
            return Foot(face, high: false, u + y, v + x);
        }

        return Foot(face - 3, high: true, u + x, v + y);
    }

    private SparseMatrix InterpolationFrom(CubedSphere coarse, int[][] across, int[][] upward) =>
        SparseMatrix.FromRows(Nodes, coarse.Nodes, (node, row, _) =>
        {
            bool inCore = node < CoreNodes;
            int pastCore = node - CoreNodes;
            int ownFoot = inCore ? node : Columns[pastCore / Layers];
            int ownLevel = inCore ? 0 : (pastCore % Layers) + 1;
            CoreIndex own = CoreIndices(ownFoot);
            int[] xs = across[own.I];
            int[] ys = across[own.J];
            int[] zs = across[own.K];
            int[] levels = upward[ownLevel];
            int count = xs.Length * ys.Length * zs.Length * levels.Length;
            for (int parent = 0; parent < count; parent++)
            {
                int i = xs[parent % xs.Length];
                int j = ys[parent / xs.Length % ys.Length];
                int k = zs[parent / xs.Length / ys.Length % zs.Length];
                int level = levels[parent * levels.Length / count];
                int foot = coarse.CoreNode(i, j, k);
                row.Add(coarse.NodeAbove(foot, level), 1.0 / count);
            }
        });
}
