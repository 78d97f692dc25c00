using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Inverse.Dipoles;

/// <summary>What a dipole may change from one sample to the next, besides its strength.</summary>
public enum DipoleModel
{
    /// <summary>Its orientation.</summary>
    Rotating,

    /// <summary>Nothing.</summary>
    Fixed,

    /// <summary>Its position and orientation.</summary>
    Moving,
}

/// <summary>The linear part of a dipole fit. Gains have three rows a dipole, and data one row a sample or component.</summary>
internal static class DipoleModels
{
    /// <summary>The gain that the model can use: for fixed dipoles, only that along the orientations that fit best.</summary>
    public static Matrix Constrain(this DipoleModel model, Matrix gain, Matrix data)
    {
        if (model != DipoleModel.Fixed)
        {
            return gain;
        }

        // Each orientation in turn is made the best beside the others. A set number of sweeps keeps this smooth in position.
        int dipoles = gain.Rows / 3;
        int sweeps = dipoles == 1 ? 1 : 3;
        Matrix FreeGain(int dipole) => gain.RowRange(3 * dipole, 3);
        Matrix[] free = [.. Enumerable.Range(0, dipoles).Select(FreeGain)];
        Matrix[] current = [.. free];
        for (int turn = 0; turn < sweeps * dipoles; turn++)
        {
            int dipole = turn % dipoles;
            IEnumerable<Matrix> others = current.Where((_, index) => index != dipole);
            Matrix theirSpan = RowSpace.Orthonormal(RowSpace.Stack(gain.Columns, others));
            Matrix orientation = BestMix(free[dipole].Outside(theirSpan), data);
            current[dipole] = Along(orientation, free[dipole]);
        }

        return RowSpace.Stack(gain.Columns, current);
    }

    public static Matrix Residual(this DipoleModel model, Matrix gain, Matrix data) =>
        data.Outside(RowSpace.Orthonormal(model.Constrain(gain, data)));

    /// <summary>The unit row of weights whose combination of the gain's rows explains most of the data.</summary>
    public static Matrix BestMix(Matrix gain, Matrix data)
    {
        Matrix whiten = JacobiEigen.Apply(gain.Dots(gain), (value, largest) =>
            value > 1e-10 * largest ? 1 / Math.Sqrt(value) : 0
        );
        Matrix coordinates = whiten.Mix(gain.Dots(data));
        Matrix mix = RowSpace.LeadingMix(coordinates).Mix(whiten);
        double power = mix.SumOfSquares();
        return power > 0 ? 1 / Math.Sqrt(power) * mix : mix;
    }

    /// <summary>The gain of moments that lie along a unit row: wᵀwG.</summary>
    public static Matrix Along(Matrix direction, Matrix gain) => direction.Transposed().Mix(direction.Mix(gain));

    public static EstimatedSource[] Sources(
        this DipoleModel model,
        InverseProblem problem,
        IReadOnlyList<Point<Head>> positions,
        Matrix gain
    )
    {
        Matrix usable = model.Constrain(gain, problem.Data.Transposed());
        return problem.FitMoments(positions, usable.Transposed());
    }
}
