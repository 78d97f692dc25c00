using System.Numerics;
using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>
/// The sources' covariance C = G^½ DᵀD G^½ (Phillips 2002, eq. 10), scaled to a mean eigenvalue of one. It is never formed:
/// D, a Gaussian of path length, is sparse and symmetric, and is applied to strips of columns that fit the cache.
/// </summary>
internal sealed class Coherence
{
    /// <summary>The columns of a strip.</summary>
    public const int Strip = 16;

    // Beyond four widths the Gaussian is under 0.04% of its peak.
    private const double Reach = 4;
    private readonly (int Column, float Value)[][] rows;
    private readonly double[] rootDensity;

    public Coherence(CorticalSheet sheet, Length width)
    {
        rows = Workers.Map(sheet.Density.Length, point =>
            sheet
                .Within(point, new((Reach * width.Meters) + 1e-7))
                .Select(path =>
                    (path.Point, (float)Math.Exp(-Math.Pow(Math.Round(path.Length, 6) / width.Meters, 2) / 2))
                )
                .OrderBy(entry => entry.Point)
                .ToArray()
        );
        double trace = rows.Select(
                (row, point) => sheet.Density[point] * row.Sum(entry => (double)entry.Value * entry.Value)
            )
            .Sum();
        rootDensity = Array.ConvertAll(sheet.Density, density => Math.Sqrt(density * Size / trace));
    }

    public int Size => rows.Length;

    /// <summary>C times a strip.</summary>
    public Matrix Times(Matrix strip) => Scaled(Smoothed(Root(strip)));

    /// <summary>D G^½ times a strip, so that XᵀCX is the result's product with itself.</summary>
    public Matrix Root(Matrix strip) => Smoothed(Scaled(strip.Copy()));

    /// <summary>D G^½ in full, for small source spaces.</summary>
    public Matrix DenseRoot()
    {
        var dense = new Matrix(Size, Size);
        Workers.For(Size, point =>
            Array.ForEach(rows[point], entry => dense[point, entry.Column] = entry.Value * rootDensity[entry.Column])
        );
        return dense;
    }

    private Matrix Scaled(Matrix strip)
    {
        for (int point = 0; point < Size; point++)
        {
            System.Numerics.Tensors.TensorPrimitives.Multiply(strip.Row(point), rootDensity[point], strip.Row(point));
        }

        return strip;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe Matrix Smoothed(Matrix strip)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual((strip.Rows, strip.Columns), (Size, Strip));
        var result = new Matrix(Size, Strip);
        int width = Vector<double>.Count;
        fixed (double* source = strip.Data)
        fixed (double* target = result.Data)
        {
            for (int point = 0; point < Size; point++)
            {
                for (int first = 0; first < Strip; first += 4 * Math.Min(width, Strip / 4))
                {
                    Vector<double> a = default;
                    Vector<double> b = default;
                    Vector<double> c = default;
                    Vector<double> d = default;
                    foreach ((int column, float value) in rows[point])
                    {
                        double* from = source + ((nint)column * Strip) + first;
                        Vector<double> weight = new(value);
                        a = Vector.MultiplyAddEstimate(weight, Vector.Load(from), a);
                        b = Vector.MultiplyAddEstimate(weight, Vector.Load(from + width), b);
                        if (4 * width <= Strip)
                        {
                            c = Vector.MultiplyAddEstimate(weight, Vector.Load(from + (2 * width)), c);
                            d = Vector.MultiplyAddEstimate(weight, Vector.Load(from + (3 * width)), d);
                        }
                    }

                    double* to = target + ((nint)point * Strip) + first;
                    a.Store(to);
                    b.Store(to + width);
                    if (4 * width <= Strip)
                    {
                        c.Store(to + (2 * width));
                        d.Store(to + (3 * width));
                    }
                }
            }
        }

        return result;
    }
}
