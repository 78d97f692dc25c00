using Foci.Numerics;

namespace Foci.Reports.Figures;

/// <summary>A thin-plate spline through values at scattered places: a radial term for each place, and a plane.</summary>
internal sealed class ThinPlate(Spot[] knots)
{
    private const int PlaneTerms = 3;
    private const double Smoothing = 1e-4;

    /// <summary>Keeps the system solvable where the knots do not fix a plane.</summary>
    private const double PlaneRidge = 1e-9;

    private int Terms => knots.Length + PlaneTerms;

    /// <param name="values">Knots × maps.</param>
    /// <returns>Places × maps.</returns>
    public Matrix Interpolate(Matrix values, Spot[] places)
    {
        var padded = new Matrix(Terms, values.Columns);
        padded.SetBlock(0, 0, values);
        Matrix system = Matrix.From(Terms, Terms, SystemEntry);
        Matrix weights = LuFactors.Factor(system).Solve(padded);
        Matrix terms = Matrix.From(places.Length, Terms, (place, term) => Term(places[place], term));
        return terms * weights;
    }

    private static double Radial(double distance) => distance > 0 ? distance * distance * Math.Log(distance) : 0;

    private double Term(Spot at, int term) =>
        (term - knots.Length) switch
        {
            0 => 1,
            1 => at.X,
            2 => at.Y,
            _ => Radial(at.DistanceTo(knots[term])),
        };

    private double SystemEntry(int row, int column)
    {
        bool isKnotsRow = row < knots.Length;
        if (row == column)
        {
            return isKnotsRow ? Smoothing : -PlaneRidge;
        }

        if (isKnotsRow)
        {
            return Term(knots[row], column);
        }

        return column < knots.Length ? Term(knots[column], row) : 0;
    }
}
