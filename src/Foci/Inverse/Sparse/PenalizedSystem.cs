using System.Numerics.Tensors;
using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>The normal equations (GGᵀ + λ(L + ridge))X = B of one ST-MAP step, for a gain with a row an unknown.</summary>
internal sealed class PenalizedSystem
{
    private const int FewColumns = 6;
    private readonly Matrix gain;
    private readonly double ridge;
    private readonly Matrix? gram;
    private readonly CholeskyFactor? woodbury;

    /// <param name="snr">Sets λ as for the minimum norm over these unknowns.</param>
    public PenalizedSystem(Matrix gain, double snr, double ridge)
    {
        this.gain = gain;
        this.ridge = ridge;
        Lambda = Math.Max(1 / (snr * snr), 1e-9) * gain.SumOfSquares() / gain.Columns;
        if (gain.Rows <= Math.Max(gain.Columns, 120))
        {
            gram = gain.TimesTranspose(gain);
        }
        else
        {
            woodbury = CholeskyFactor.Factor(gain.TransposeTimes(gain).AddScaled(Shift, Matrix.Identity(gain.Columns)));
        }
    }

    public double Lambda { get; }

    /// <summary>The multiple of the identity that stands in for the prior in the preconditioner.</summary>
    private double Shift => Lambda * (0.5 + ridge);

    /// <summary>A function that solves for a right-hand side, from a first guess. Few unknowns are factored once.</summary>
    public Func<Matrix, Matrix, Matrix> Solver(QuadraticPrior prior, double tolerance = 1e-3)
    {
        if (gram is null)
        {
            return (right, guess) => Iterate(prior, right, guess, tolerance);
        }

        Matrix identity = Matrix.Identity(gram.Rows);
        Matrix system = gram + (Lambda * ridge * identity);
        prior.AddProduct(Lambda, identity, system);
        var factor = CholeskyFactor.Factor(system);
        return (right, _) => factor.Solve(right);
    }

    /// <summary>GᵀX. For a few columns, one pass over the gain is quicker than packing it for the matrix product.</summary>
    private Matrix Field(Matrix amplitudes)
    {
        if (amplitudes.Columns > FewColumns)
        {
            return gain.TransposeTimes(amplitudes);
        }

        var fields = new Matrix(amplitudes.Columns, gain.Columns);
        for (int entry = 0; entry < amplitudes.Data.Length; entry++)
        {
            (int row, int column) = Math.DivRem(entry, amplitudes.Columns);
            TensorPrimitives.MultiplyAdd(gain.Row(row), amplitudes.Data[entry], fields.Row(column), fields.Row(column));
        }

        return fields.Transposed();
    }

    private Matrix Spread(Matrix fields) =>
        fields.Columns > FewColumns ? gain * fields : gain.Dots(fields.Transposed());

    /// <summary>Conjugate gradients. The preconditioner holds the data term exactly, so few steps are needed.</summary>
    private Matrix Iterate(QuadraticPrior prior, Matrix right, Matrix guess, double tolerance)
    {
        Matrix Times(Matrix x)
        {
            Matrix product = Spread(Field(x)).AddScaled(Lambda * ridge, x);
            prior.AddProduct(Lambda, x, product);
            return product;
        }

        Matrix Precondition(Matrix x) => 1 / Shift * (x - Spread(woodbury!.Solve(Field(x))));
        Matrix solution = guess.Copy();
        Matrix rest = right - Times(guess);
        Matrix eased = Precondition(rest);
        Matrix direction = eased;
        double power = TensorPrimitives.Dot<double>(rest.Data, eased.Data);
        for (int step = 0; step < 200 && eased.SumOfSquares() > tolerance * tolerance * solution.SumOfSquares(); step++)
        {
            Matrix image = Times(direction);
            double length = power / TensorPrimitives.Dot<double>(direction.Data, image.Data);
            double previous = power;
            solution.AddScaled(length, direction);
            eased = Precondition(rest.AddScaled(-length, image));
            power = TensorPrimitives.Dot<double>(rest.Data, eased.Data);
            direction = eased.Copy().AddScaled(power / previous, direction);
        }

        return solution;
    }
}
