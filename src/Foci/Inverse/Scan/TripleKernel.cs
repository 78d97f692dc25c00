using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan;

/// <summary>
/// What each point k adds to a pair i, j: trace(A⁻¹B), where A and B are the Schur complements of G_kk and M_kk.
/// The k lie along the vector lanes. <see cref="ScanBasis.Fit"/> is the plain twin.
/// </summary>
internal static unsafe class TripleKernel
{
    /// <summary>The determinant's own rounding error, as a share of the adjugate's scale.</summary>
    private const double DeterminantError = 1e-4;

    /// <summary>Returns whether any k might add more than <paramref name="needed"/>.</summary>
    /// <param name="pair">Row j of the <see cref="GramTable"/>.</param>
    /// <param name="lanes">The <see cref="Pivot"/>'s entries for the same k.</param>
    /// <param name="j">The pivot's entries for j.</param>
    /// <param name="rounding">Times the norm of A⁻¹, this bounds a result's rounding error, which goes to <paramref name="errors"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static bool Run<T>(
        double* pair,
        double* lanes,
        double* j,
        int vectors,
        double rounding,
        double needed,
        double* added,
        double* errors
    )
        where T : unmanaged, ILanes<T>
    {
        // Three short loops keep their values in sixteen registers, where one long one would spill them.
        double* scratch = stackalloc double[(vectors + 1) * 18 * T.Count];
        scratch += (T.Count - ((nint)scratch / sizeof(double) % T.Count)) % T.Count;
        Cosines<T>(pair, lanes, j, vectors, scratch);
        Moments<T>(pair, lanes, j, vectors, scratch);
        return Traces<T>(scratch, lanes, vectors, rounding, needed, added, errors);
    }

    /// <summary>C = L·(G_jk − G_ji·G_ik): the part of k that lies along j.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Cosines<T>(double* pair, double* lanes, double* j, int vectors, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        T g00 = T.All(j[0]);
        T g01 = T.All(j[1]);
        T g02 = T.All(j[2]);
        T g10 = T.All(j[3]);
        T g11 = T.All(j[4]);
        T g12 = T.All(j[5]);
        T g20 = T.All(j[6]);
        T g21 = T.All(j[7]);
        T g22 = T.All(j[8]);
        for (
            ;
            vectors > 0;
            vectors--, pair += 15 * T.Count, lanes += (Pivot.LaneEntries - 3) * T.Count, scratch += 15 * T.Count
        )
        {
            for (int column = 0; column < 3; column++, pair += T.Count, lanes += T.Count, scratch += T.Count)
            {
                T x = T.Load(lanes);
                T y = T.Load(lanes + (3 * T.Count));
                T z = T.Load(lanes + (6 * T.Count));
                T r0 = T.Load(pair) - T.MultiplyAdd(g02, z, T.MultiplyAdd(g01, y, g00 * x));
                T r1 = T.Load(pair + (3 * T.Count)) - T.MultiplyAdd(g12, z, T.MultiplyAdd(g11, y, g10 * x));
                T r2 = T.Load(pair + (6 * T.Count)) - T.MultiplyAdd(g22, z, T.MultiplyAdd(g21, y, g20 * x));
                StoreLower(j + Pivot.L, r0, r1, r2, scratch);
            }
        }
    }

    /// <summary>D = L·(M_jk − G_ji·N_ik − N_ijᵀ·G_ik − ½B_j·Lᵀ·C), so that B = B_k − CᵀD − DᵀC.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Moments<T>(double* pair, double* lanes, double* j, int vectors, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        for (
            ;
            vectors > 0;
            vectors--,
                pair += GramTable.Entries * T.Count,
                lanes += Pivot.LaneEntries * T.Count,
                scratch += 18 * T.Count
        )
        {
            Block<T> sum = default;
            sum.AddProduct(j + Pivot.G, lanes + (Pivot.N * T.Count));
            sum.AddProduct(j + Pivot.N, lanes + (Pivot.G * T.Count));
            sum.AddProduct(j + Pivot.HalfB, scratch);
            double* m = pair + (9 * T.Count);
            double* d = scratch + (9 * T.Count);
            StoreLower(j + Pivot.L, At<T>(m, 0) - sum.M00, At<T>(m, 3) - sum.M10, At<T>(m, 6) - sum.M20, d);
            StoreLower(j + Pivot.L, At<T>(m, 1) - sum.M01, At<T>(m, 4) - sum.M11, At<T>(m, 7) - sum.M21, d + T.Count);
            StoreLower(
                j + Pivot.L,
                At<T>(m, 2) - sum.M02,
                At<T>(m, 5) - sum.M12,
                At<T>(m, 8) - sum.M22,
                d + (2 * T.Count)
            );
        }
    }

    /// <summary>trace(A⁻¹B) with A = A_k − CᵀC, inverted by its adjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static bool Traces<T>(
        double* c,
        double* lanes,
        int vectors,
        double rounding,
        double needed,
        double* added,
        double* errors
    )
        where T : unmanaged, ILanes<T>
    {
        T most = T.All(double.NegativeInfinity);
        for (
            ;
            vectors > 0;
            vectors--, c += 18 * T.Count, lanes += Pivot.LaneEntries * T.Count, added += T.Count, errors += T.Count
        )
        {
            double* b = lanes + (Pivot.B * T.Count);
            double* d = c + (9 * T.Count);
            var a = new Symmetric<T>(lanes + (Pivot.A * T.Count));
            a.SubtractOuter(c);
            a.SubtractOuter(c + (3 * T.Count));
            a.SubtractOuter(c + (6 * T.Count));
            T inverse = T.All(1) / T.Max(a.Adjugate(), T.All(1e-60));
            T error = (T.Abs(a.S00 + a.S11 + a.S22) + T.All(DeterminantError)) * T.All(rounding) * inverse;

            // After a store, the compiler loads C again and does not hold all of it in registers.
            error.Store(errors);
            T half = T.MultiplyAdd(a.S01, At<T>(b, 1), T.MultiplyAdd(a.S02, At<T>(b, 2), a.S12 * At<T>(b, 4)));
            half -= a.Between(c, d);
            half -= a.Between(c + (3 * T.Count), d + (3 * T.Count));
            half -= a.Between(c + (6 * T.Count), d + (6 * T.Count));
            T value =
                T.MultiplyAdd(
                    a.S22,
                    At<T>(b, 5),
                    T.MultiplyAdd(a.S11, At<T>(b, 3), T.MultiplyAdd(a.S00, At<T>(b, 0), half + half))
                ) * inverse;
            value.Store(added);
            most = T.Max(most, value + error);
        }

        return T.AnyAbove(most, T.All(needed));
    }

    [MethodImpl(Lanes.Inline)]
    private static T At<T>(double* block, int entry)
        where T : unmanaged, ILanes<T> => T.Load(block + (entry * T.Count));

    /// <summary>Stores L times a column.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void StoreLower<T>(double* l, T x, T y, T z, double* column)
        where T : unmanaged, ILanes<T>
    {
        (T.All(l[0]) * x).Store(column);
        T.MultiplyAdd(T.All(l[2]), y, T.All(l[1]) * x).Store(column + (3 * T.Count));
        T.MultiplyAdd(T.All(l[5]), z, T.MultiplyAdd(T.All(l[4]), y, T.All(l[3]) * x)).Store(column + (6 * T.Count));
    }

    private struct Symmetric<T>
        where T : unmanaged, ILanes<T>
    {
        public T S00;
        public T S01;
        public T S02;
        public T S11;
        public T S12;
        public T S22;

        [MethodImpl(Lanes.Inline)]
        public Symmetric(double* upper)
        {
            S00 = At<T>(upper, 0);
            S01 = At<T>(upper, 1);
            S02 = At<T>(upper, 2);
            S11 = At<T>(upper, 3);
            S12 = At<T>(upper, 4);
            S22 = At<T>(upper, 5);
        }

        [MethodImpl(Lanes.Inline)]
        public void SubtractOuter(double* row)
        {
            T x = At<T>(row, 0);
            T y = At<T>(row, 1);
            T z = At<T>(row, 2);
            S00 = T.MultiplySubtract(x, x, S00);
            S01 = T.MultiplySubtract(x, y, S01);
            S02 = T.MultiplySubtract(x, z, S02);
            S11 = T.MultiplySubtract(y, y, S11);
            S12 = T.MultiplySubtract(y, z, S12);
            S22 = T.MultiplySubtract(z, z, S22);
        }

        /// <summary>Becomes its adjugate, and returns the determinant that it had.</summary>
        [MethodImpl(Lanes.Inline)]
        public T Adjugate()
        {
            T a00 = S00;
            T a01 = S01;
            T a02 = S02;
            T a11 = S11;
            T a12 = S12;
            T a22 = S22;
            S00 = T.MultiplySubtract(a12, a12, a11 * a22);
            S01 = T.MultiplySubtract(a01, a22, a02 * a12);
            S02 = T.MultiplySubtract(a02, a11, a01 * a12);
            S11 = T.MultiplySubtract(a02, a02, a00 * a22);
            S12 = T.MultiplySubtract(a00, a12, a01 * a02);
            S22 = T.MultiplySubtract(a01, a01, a00 * a11);
            return T.MultiplyAdd(a02, S02, T.MultiplyAdd(a01, S01, a00 * S00));
        }

        /// <summary>leftᵀ · S · right.</summary>
        [MethodImpl(Lanes.Inline)]
        public readonly T Between(double* left, double* right)
        {
            T x = At<T>(left, 0);
            T y = At<T>(left, 1);
            T z = At<T>(left, 2);
            T sum = T.MultiplyAdd(S02, z, T.MultiplyAdd(S01, y, S00 * x)) * At<T>(right, 0);
            sum = T.MultiplyAdd(T.MultiplyAdd(S12, z, T.MultiplyAdd(S11, y, S01 * x)), At<T>(right, 1), sum);
            return T.MultiplyAdd(T.MultiplyAdd(S22, z, T.MultiplyAdd(S12, y, S02 * x)), At<T>(right, 2), sum);
        }
    }

    private struct Block<T>
        where T : unmanaged, ILanes<T>
    {
        public T M00;
        public T M01;
        public T M02;
        public T M10;
        public T M11;
        public T M12;
        public T M20;
        public T M21;
        public T M22;

        /// <summary>Adds a block of scalars times a block of vectors.</summary>
        [MethodImpl(Lanes.Inline)]
        public void AddProduct(double* scalars, double* vectors)
        {
            AddOuter(scalars, vectors);
            AddOuter(scalars + 1, vectors + (3 * T.Count));
            AddOuter(scalars + 2, vectors + (6 * T.Count));
        }

        [MethodImpl(Lanes.Inline)]
        private void AddOuter(double* column, double* row)
        {
            T x = T.Load(row);
            T y = T.Load(row + T.Count);
            T z = T.Load(row + (2 * T.Count));
            T factor = T.All(column[0]);
            M00 = T.MultiplyAdd(factor, x, M00);
            M01 = T.MultiplyAdd(factor, y, M01);
            M02 = T.MultiplyAdd(factor, z, M02);
            factor = T.All(column[3]);
            M10 = T.MultiplyAdd(factor, x, M10);
            M11 = T.MultiplyAdd(factor, y, M11);
            M12 = T.MultiplyAdd(factor, z, M12);
            factor = T.All(column[6]);
            M20 = T.MultiplyAdd(factor, x, M20);
            M21 = T.MultiplyAdd(factor, y, M21);
            M22 = T.MultiplyAdd(factor, z, M22);
        }
    }
}
