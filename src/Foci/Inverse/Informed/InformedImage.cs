using Foci.Numerics;

namespace Foci.Inverse.Informed;

/// <param name="Amplitudes">In A·m along each point's orientation: points × samples.</param>
/// <param name="Deviations">Each amplitude's standard deviation under the model.</param>
/// <param name="Details">What was chosen or estimated on the way.</param>
internal sealed record InformedImage(Matrix Amplitudes, double[] Deviations, Dictionary<string, double> Details);
