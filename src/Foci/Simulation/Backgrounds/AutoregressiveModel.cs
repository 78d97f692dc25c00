using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Simulation.Backgrounds;

/// <summary>A multivariate autoregressive process, p(t) = Σ B_k p(t − k) + e(t): Ossadtchi 2004, eq. A.1, with B = −A.</summary>
internal sealed class AutoregressiveModel : INoiseProcess
{
    private const int LongestMemory = 1 << 15;
    private readonly Matrix innovationRoot;

    /// <param name="weights">B_P … B_1 side by side, the oldest first as the samples lie in memory.</param>
    private AutoregressiveModel(Matrix weights, Matrix innovationRoot)
    {
        Weights = weights;
        this.innovationRoot = innovationRoot;
    }

    public Matrix Weights { get; }

    public int Order => Weights.Columns / Size;

    public int Memory => field > 0 ? field : field = MeasureMemory();

    private int Size => Weights.Rows;

    /// <summary>Models of order 1 to <paramref name="highestOrder"/> from the Yule-Walker equations, whose solutions are always stable.</summary>
    public static AutoregressiveModel[] Fit(Matrix series, int highestOrder)
    {
        int size = series.Rows;
        int length = series.Columns;
        Matrix[] lagged = Workers.Map(highestOrder + 1, lag =>
            1.0 / length * series.ColumnRange(lag, length - lag).TimesTranspose(series.ColumnRange(0, length - lag))
        );
        double Covariance(int lag, int row, int column) =>
            lag >= 0 ? lagged[lag][row, column] : lagged[-lag][column, row];
        return Workers.Map(highestOrder, index =>
        {
            int order = index + 1;
            Matrix past = Matrix.From(order * size, order * size, (a, b) =>
                Covariance((a / size) - (b / size), a % size, b % size) * (a == b ? 1 + 1e-9 : 1)
            );
            Matrix cross = Matrix.From(order * size, size, (a, now) => Covariance(order - (a / size), now, a % size));
            Matrix weights = CholeskyFactor.Factor(past).Solve(cross).Transposed();
            return new AutoregressiveModel(
                weights,
                SymmetricEigen.Decompose(lagged[0] - (weights * cross)).Apply(value => Math.Sqrt(Math.Max(value, 0)))
            );
        });
    }

    /// <summary>The errors of predicting each sample from <paramref name="first"/> on.</summary>
    public Matrix Residuals(Matrix series, int first)
    {
        Matrix errors = series.ColumnRange(first, series.Columns - first);
        for (int lag = 1; lag <= Order; lag++)
        {
            errors.AddScaled(-1, AtLag(lag) * series.ColumnRange(first - lag, errors.Columns));
        }

        return errors;
    }

    /// <summary>The integrated directed transfer function, eq. A.5: the share of each row's component that each column's drives.</summary>
    /// <param name="band">In cycles per sample.</param>
    public Matrix DirectedTransfer(Interval band)
    {
        const int Steps = 64;
        double Omega(int step) => 2 * Math.PI * (band.Start + ((step + 0.5) / Steps * (band.End - band.Start)));
        Matrix power = Workers.Map(Steps, step => TransferPower(Omega(step))).Aggregate((sum, next) => sum + next);
        return Matrix.From(Size, Size, (row, column) =>
            power[row, column] / TensorPrimitives.Sum<double>(power.Row(row))
        );
    }

    public Matrix Drive(Matrix noise)
    {
        Matrix samples = noise.TransposeTimes(innovationRoot);
        for (int sample = Order; sample < samples.Rows; sample++)
        {
            ReadOnlySpan<double> past = samples.Data.AsSpan((sample - Order) * Size, Order * Size);
            Span<double> now = samples.Row(sample);
            for (int row = 0; row < Size; row++)
            {
                now[row] += TensorPrimitives.Dot<double>(Weights.Row(row), past);
            }
        }

        return samples.Transposed();
    }

    /// <summary>The squared sizes of the entries of (I − Σ B_k e^(−iωk))⁻¹, which is inverted as a real matrix of twice the size.</summary>
    private Matrix TransferPower(double omega)
    {
        Matrix real = Matrix.Identity(Size);
        Matrix imaginary = new(Size, Size);
        for (int lag = 1; lag <= Order; lag++)
        {
            real.AddScaled(-Math.Cos(omega * lag), AtLag(lag));
            imaginary.AddScaled(Math.Sin(omega * lag), AtLag(lag));
        }

        var doubled = new Matrix(2 * Size, 2 * Size);
        doubled.SetBlock(0, 0, real);
        doubled.SetBlock(0, Size, -1 * imaginary);
        doubled.SetBlock(Size, 0, imaginary);
        doubled.SetBlock(Size, Size, real);
        Matrix transfer = LuFactors.Factor(doubled).Inverse();
        return Matrix.From(Size, Size, (row, column) =>
            Math.Pow(transfer[row, column], 2) + Math.Pow(transfer[row + Size, column], 2)
        );
    }

    private Matrix AtLag(int lag) => Weights.Block(0, (Order - lag) * Size, Size, Size);

    private int MeasureMemory()
    {
        for (int length = 512; length < LongestMemory; length *= 2)
        {
            Matrix response = Drive(Matrix.From(Size, length, (_, sample) => sample == Order ? 1 : 0));
            if (response.ColumnRange(length - 128, 128).SumOfSquares() < 1e-10 * response.SumOfSquares())
            {
                return length;
            }
        }

        return LongestMemory;
    }
}
