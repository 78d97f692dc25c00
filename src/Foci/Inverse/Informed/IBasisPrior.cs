using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <summary>
/// One way to turn the sources' prior covariance Cⱼ (Phillips 2002, eq. 23) into a prior Cₖ for the coefficients of the
/// basis. The paper can be read in two.
/// </summary>
internal interface IBasisPrior
{
    /// <summary>L B Cₖ BᵀLᵀ: what the prior expects at the sensors.</summary>
    Matrix Covariance(InformedCase one);

    /// <summary>B Cₖ BᵀLᵀ times each case's weights, side by side (eq. 15 and 16b).</summary>
    Matrix Amplitudes(IReadOnlyList<InformedCase> cases, IReadOnlyList<Matrix> weights);
}
