using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>Where the blocks of a point lie when it is the last of a set, k. All have the set's first point i projected out.</summary>
internal static class AsLast
{
    /// <summary>G_ik.</summary>
    public const int G = 0;

    /// <summary>N_ik = M_ik − ½M_ii·G_ik. Without i, M_jk is then M_jk − G_ji·N_ik − N_ijᵀ·G_ik.</summary>
    public const int N = 9;

    /// <summary>A_k, which is G_kk without i.</summary>
    public const int A = 18;

    /// <summary>B_k, which is M_kk without i.</summary>
    public const int B = 27;
    public const int Entries = 36;
}

/// <summary>Where the blocks of a point lie when it is the last but one, j.</summary>
internal static class AsMiddle
{
    /// <summary>Lower triangular, with L·A_j·Lᵀ = I: it makes what j adds to i orthonormal.</summary>
    public const int L = 0;

    /// <summary>L·G_ji.</summary>
    public const int LG = 9;

    /// <summary>L·N_ijᵀ.</summary>
    public const int LN = 18;

    /// <summary>H = ½L·B_j·Lᵀ.</summary>
    public const int H = 27;

    /// <summary>What i and j explain together.</summary>
    public const int Explained = 36;

    /// <summary>The trace of A_j⁻¹, which is about how much it amplifies rounding error.</summary>
    public const int Amplification = 37;
    public const int Entries = 38;
}

/// <summary>One entry of each kind for every point, in one precision.</summary>
internal readonly unsafe struct PivotTables<TNumber>(int points, AlignedMemory memory)
    where TNumber : unmanaged
{
    public readonly TNumber* Last = memory.Take<TNumber>(PointGroups.Padded(points) * AsLast.Entries);
    public readonly TNumber* Middle = memory.Take<TNumber>(PointGroups.Padded(points) * AsMiddle.Entries);
}

/// <summary>Every later point with point i projected out: the work that all sets which begin with i share.</summary>
/// <param name="diagonalOfM">M_kk of each point.</param>
internal sealed unsafe class Pivot<T>(int points, double* diagonalOfM, AlignedMemory memory)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Keeps L finite where j adds nothing to i. Its size then has the set fitted plainly.</summary>
    private const double LeastDiagonal = 1e-15;

    private readonly double* rowOfM = memory.Take<double>(PointGroups.Block * PointGroups.Size);
    private readonly double* spare = memory.Take<double>(PointGroups.Block * PointGroups.Size);

    public PivotTables<double> Doubles { get; } = new(points, memory);

    public PivotTables<float> Floats { get; } = new(points, memory);

    /// <summary>Null for no point, which turns the scan of triples into one of pairs.</summary>
    public int? Point { get; private set; }

    public static Pivot<T> None(int points, double* diagonalOfM, AlignedMemory memory)
    {
        var none = new Pivot<T>(points, diagonalOfM, memory);
        none.Fill(0, memory.Take<double>(PointGroups.Padded(points) * GramTable.Entries));
        return none;
    }

    /// <param name="gramRow">Row i of the <see cref="GramTable"/>.</param>
    public void Set(int i, double* gramRow)
    {
        Point = i;
        double* own = diagonalOfM + PointGroups.Offset(i, PointGroups.Block);
        for (int at = 0; at < PointGroups.Block * PointGroups.Size; at += PointGroups.Size)
        {
            T.Broadcast(own + at).Store(rowOfM + at);
        }

        int first = PointGroups.Start(i + 1);
        Fill(first, gramRow);
        Narrow(Doubles.Last, Floats.Last, first, AsLast.Entries);
        Narrow(Doubles.Middle, Floats.Middle, first, AsMiddle.Entries);
    }

    /// <summary>The inverse of A's Cholesky factor. Its entries above the diagonal stay zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InvertFactor(LaneBlock<T> a, LaneBlock<T> l)
    {
        T l00 = InverseRoot(a[0, 0]);
        T c10 = a[1, 0] * l00;
        T c20 = a[2, 0] * l00;
        T l11 = InverseRoot(a[1, 1] - (c10 * c10));
        T c21 = (a[2, 1] - (c10 * c20)) * l11;
        T l22 = InverseRoot(a[2, 2] - (c20 * c20) - (c21 * c21));
        T l10 = -c10 * l00 * l11;
        l[0, 0] = l00;
        l[1, 0] = l10;
        l[1, 1] = l11;
        l[2, 0] = -((c20 * l00) + (c21 * l10)) * l22;
        l[2, 1] = -c21 * l11 * l22;
        l[2, 2] = l22;
    }

    [MethodImpl(Lanes.Inline)]
    private static T InverseRoot(T diagonal) => T.All(1) / T.Sqrt(T.Max(diagonal, T.All(LeastDiagonal)));

    private void Narrow(double* source, float* target, int first, int entries)
    {
        int count = (PointGroups.Padded(points) - first) * entries;
        VectorMath.Narrow(new(source + (first * entries), count), new(target + (first * entries), count));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int first, double* gramRow)
    {
        for (int k = first; k < PointGroups.Padded(points); k += T.Count)
        {
            double* last = Doubles.Last + PointGroups.Offset(k, AsLast.Entries);
            double* pair = gramRow + PointGroups.Offset(k, GramTable.Entries);
            ProjectOut(pair, diagonalOfM + PointGroups.Offset(k, PointGroups.Block), last);
            Orthonormalize(last, Doubles.Middle + PointGroups.Offset(k, AsMiddle.Entries));
        }
    }

    /// <summary>The unused direction of a point of rank 2 gets 1 in A and 0 in B, and so explains nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProjectOut(double* pair, double* own, double* last)
    {
        LaneBlock<T> g = new(last, AsLast.G);
        g.Set(new(pair, GramTable.G));

        LaneBlock<T> n = new(last, AsLast.N);
        n.Set(new(pair, GramTable.M));
        n.AddProduct(-0.5, new(rowOfM, 0), g);

        LaneBlock<T> a = new(last, AsLast.A);
        a.SetDiagonal(1);
        a.AddProduct(-1, g.Transposed, g);

        LaneBlock<T> b = new(last, AsLast.B);
        b.Set(new(own, 0));
        b.AddProduct(-1, g.Transposed, n);
        b.AddProduct(-1, n.Transposed, g);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Orthonormalize(double* last, double* middle)
    {
        LaneBlock<T> l = new(middle, AsMiddle.L);
        InvertFactor(new(last, AsLast.A), l);
        new LaneBlock<T>(middle, AsMiddle.LG).SetProduct(1, l, new LaneBlock<T>(last, AsLast.G).Transposed);
        new LaneBlock<T>(middle, AsMiddle.LN).SetProduct(1, l, new LaneBlock<T>(last, AsLast.N).Transposed);

        LaneBlock<T> product = new(spare, 0);
        LaneBlock<T> h = new(middle, AsMiddle.H);
        product.SetProduct(1, l, new(last, AsLast.B));
        h.SetProduct(0.5, product, l.Transposed);
        T explained = new LaneBlock<T>(rowOfM, 0).Trace() + (T.All(2) * h.Trace());
        explained.Store(middle + (AsMiddle.Explained * PointGroups.Size));

        product.SetProduct(1, l, l.Transposed);
        product.Trace().Store(middle + (AsMiddle.Amplification * PointGroups.Size));
    }
}
