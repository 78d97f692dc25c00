namespace Foci.Inverse.Scan;

/// <summary>Every later point with point i projected out, in the two forms that <see cref="TripleKernel"/> reads.</summary>
internal sealed class Pivot(int points, int width)
{
    /// <summary>
    /// For a point as k, a vector's width apart: G_ik; N_ik = M_ik − ½M_ii·G_ik; and the upper triangles of A and B,
    /// which are G_kk and M_kk without i. With N, the Schur complement of M_jk is M_jk − G_ji·N_ik − N_ijᵀ·G_ik.
    /// </summary>
    public const int G = 0;
    public const int N = 9;
    public const int A = 18;
    public const int B = 24;
    public const int LaneEntries = 30;

    /// <summary>
    /// For a point as j: G_ji; N_ijᵀ; the lower triangle of L, where L·A·Lᵀ = I; ½B·Lᵀ; what i and j explain
    /// together; and about how much A amplifies rounding error.
    /// </summary>
    public const int L = 18;
    public const int HalfB = 24;
    public const int Explained = 33;
    public const int Amplification = 34;
    public const int ScalarEntries = 35;

    private static ReadOnlySpan<int> Upper => [0, 1, 2, 1, 3, 4, 2, 4, 5];

    public double[] AsLanes { get; } = new double[(points + width - 1) / width * width * LaneEntries];

    public double[] AsScalars { get; } = new double[points * ScalarEntries];

    /// <param name="i">Negative for no point, which turns the scan of triples into one of pairs.</param>
    /// <param name="own">M_kk of each point, nine entries apiece.</param>
    public void Set(int i, GramTable? table, double[] own)
    {
        Span<double> pair = stackalloc double[GramTable.Entries];
        Span<double> lane = stackalloc double[LaneEntries];
        ReadOnlySpan<double> ownOfI = i < 0 ? new double[9] : own.AsSpan(9 * i, 9);
        for (int k = i + 1; k < points; k++)
        {
            table?.Read(i, k, pair);
            Deflate(pair, ownOfI, own.AsSpan(9 * k, 9), lane);
            for (
                int entry = 0, at = (k / width * width * LaneEntries) + (k % width);
                entry < LaneEntries;
                entry++, at += width
            )
            {
                AsLanes[at] = lane[entry];
            }

            Factor(lane, ownOfI[0] + ownOfI[4] + ownOfI[8], AsScalars.AsSpan(k * ScalarEntries, ScalarEntries));
        }
    }

    /// <summary>The unused direction of a point of rank 2 gets 1 in A and 0 in B, and so explains nothing.</summary>
    private static void Deflate(
        ReadOnlySpan<double> pair,
        ReadOnlySpan<double> ownOfI,
        ReadOnlySpan<double> ownOfK,
        Span<double> lane
    )
    {
        pair.CopyTo(lane);
        for (int entry = 0; entry < 9; entry++)
        {
            int row = entry - (entry % 3);
            int column = entry % 3;
            lane[N + entry] -=
                0.5
                * (
                    (ownOfI[row] * pair[column])
                    + (ownOfI[row + 1] * pair[3 + column])
                    + (ownOfI[row + 2] * pair[6 + column])
                );
        }

        for (int a = 0, entry = 0; a < 3; a++)
        {
            for (int b = a; b < 3; b++, entry++)
            {
                double gram = a == b ? 1 : 0;
                double moment = ownOfK[(3 * a) + b];
                for (int row = 0; row < 9; row += 3)
                {
                    gram -= lane[G + row + a] * lane[G + row + b];
                    moment -= (lane[G + row + a] * lane[N + row + b]) + (lane[N + row + a] * lane[G + row + b]);
                }

                lane[A + entry] = gram;
                lane[B + entry] = moment;
            }
        }
    }

    private static void Factor(ReadOnlySpan<double> lane, double explainedByI, Span<double> scalars)
    {
        static double InverseRoot(double pivot) => 1 / Math.Sqrt(Math.Max(pivot, 1e-15));
        ReadOnlySpan<double> a = lane[A..];
        double l00 = InverseRoot(a[0]);
        double c10 = a[1] * l00;
        double c20 = a[2] * l00;
        double l11 = InverseRoot(a[3] - (c10 * c10));
        double c21 = (a[4] - (c10 * c20)) * l11;
        double l22 = InverseRoot(a[5] - (c20 * c20) - (c21 * c21));
        double l10 = -c10 * l00 * l11;
        double l21 = -c21 * l11 * l22;
        double l20 = -((c20 * l00) + (c21 * l10)) * l22;
        ReadOnlySpan<double> lower = [l00, 0, 0, l10, l11, 0, l20, l21, l22];
        ReadOnlySpan<double> packed = [l00, l10, l11, l20, l21, l22];
        packed.CopyTo(scalars[L..]);
        scalars[Explained] = explainedByI;
        scalars[Amplification] = 0;
        for (int entry = 0; entry < 9; entry++)
        {
            int row = entry / 3;
            int column = entry % 3;
            scalars[G + entry] = lane[G + (3 * column) + row];
            scalars[N + entry] = lane[N + (3 * column) + row];
            double product = 0;
            for (int inner = 0; inner < 3; inner++)
            {
                product += lane[B + Upper[(3 * row) + inner]] * lower[(3 * column) + inner];
            }

            scalars[HalfB + entry] = 0.5 * product;
            scalars[Explained] += lower[(3 * column) + row] * product;
            scalars[Amplification] += lower[entry] * lower[entry];
        }
    }
}
