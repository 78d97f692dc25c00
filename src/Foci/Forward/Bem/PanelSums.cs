using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Bem;

/// <summary>Each vertex's Fᵢ, summed over its panels, at a vector of points at a time.</summary>
internal static unsafe class PanelSums<T>
    where T : unmanaged, ILanes<T>
{
    /// <param name="terms">Receives vertices × 3·points.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Whole(Panel[] panels, ReadOnlySpan<Vec3> points, MatrixView terms)
    {
        using var memory = new AlignedMemory();
        LaneVec3<T>* sums = memory.Take<LaneVec3<T>>(terms.Rows);
        for (int first = 0; first < points.Length; first += T.Count)
        {
            new Span<LaneVec3<T>>(sums, terms.Rows).Clear();
            Add(panels, LaneVec3<T>.Load(points[first..]), sums);
            int count = Math.Min(T.Count, points.Length - first);
            Unpack((double*)sums, terms.Block(0, 3 * first, terms.Rows, 3 * count));
        }
    }

    /// <summary>With each panel's part taken along that panel's direction.</summary>
    /// <param name="terms">Receives points × vertices.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Along(Panel[] panels, Vec3[] directions, ReadOnlySpan<Vec3> points, MatrixView terms)
    {
        using var memory = new AlignedMemory();
        T* sums = memory.Take<T>(terms.Columns);
        for (int first = 0; first < points.Length; first += T.Count)
        {
            Workers.Cancellation.ThrowIfCancellationRequested();
            new Span<T>(sums, terms.Columns).Clear();
            Add(panels, directions, LaneVec3<T>.Load(points[first..]), sums);
            MatrixView rows = terms.RowRange(first, Math.Min(T.Count, points.Length - first));
            fixed (double* target = &rows[0, 0])
            {
                Packing.Copy(new((double*)sums, 1, T.Count), new(target, rows.RowStride), rows.Rows, rows.Columns);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Panel[] panels, LaneVec3<T> x, LaneVec3<T>* sums)
    {
        foreach (Panel panel in panels)
        {
            panel.Add(x, sums);
        }

        foreach (Panel panel in panels)
        {
            if (panel.IsNear(x))
            {
                panel.Correction(x, out LaneVec3<T> a, out LaneVec3<T> b, out LaneVec3<T> c);
                sums[panel.Corners.A] += a;
                sums[panel.Corners.B] += b;
                sums[panel.Corners.C] += c;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(Panel[] panels, Vec3[] directions, LaneVec3<T> x, T* sums)
    {
        for (int index = 0; index < panels.Length; index++)
        {
            panels[index].Add(x, new(directions[index]), sums);
        }

        for (int index = 0; index < panels.Length; index++)
        {
            Panel panel = panels[index];
            if (panel.IsNear(x))
            {
                panel.Correction(x, out LaneVec3<T> a, out LaneVec3<T> b, out LaneVec3<T> c);
                LaneVec3<T> direction = new(directions[index]);
                sums[panel.Corners.A] += a.Dot(direction);
                sums[panel.Corners.B] += b.Dot(direction);
                sums[panel.Corners.C] += c.Dot(direction);
            }
        }
    }

    /// <summary>From a vector for each axis to three columns for each point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Unpack(double* sums, MatrixView terms)
    {
        nint step = terms.ColumnStride;
        int points = terms.Columns / 3;
        fixed (double* first = &terms[0, 0])
        {
            for (int vertex = 0; vertex < terms.Rows; vertex++, sums += 3 * T.Count)
            {
                double* target = first + ((nint)vertex * terms.RowStride);
                for (int lane = 0; lane < points; lane++, target += 3 * step)
                {
                    target[0] = sums[lane];
                    target[step] = sums[T.Count + lane];
                    target[2 * step] = sums[(2 * T.Count) + lane];
                }
            }
        }
    }
}
