namespace Foci.Inverse.Dipoles;

/// <summary>Where a multi-dipole fit takes its starting points from.</summary>
public enum DipoleSearch
{
    /// <summary>Descents from a greedy set and from random ones (Huang 1998).</summary>
    Multistart,

    /// <summary>Simulated annealing (Khosla 1997).</summary>
    Annealing,

    /// <summary>The best of all sets of points, from the exhaustive scan.</summary>
    Scan,
}
