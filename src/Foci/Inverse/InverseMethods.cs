using Foci.Inverse.Dipoles;
using Foci.Inverse.Linear;
using Foci.Inverse.Scanning;
using Foci.Inverse.Sparse;

namespace Foci.Inverse;

/// <summary>The methods by their names on the command line.</summary>
internal static class InverseMethods
{
    private static readonly (string Name, Func<MethodOptions, IInverseMethod> Create)[] All =
    [
        ("dipole", options => new DipoleFit(options)),
        ("multi-dipole", options => new MultiDipoleFit(options)),
        ("music", options => new Music(options)),
        ("rap-music", options => new RapMusic(options)),
        ("lcmv", options => new Lcmv(options)),
        ("mne", options => new MinimumNorm(MinimumNormKind.Mne, options)),
        ("dspm", options => new MinimumNorm(MinimumNormKind.Dspm, options)),
        ("sloreta", options => new MinimumNorm(MinimumNormKind.Sloreta, options)),
        ("eloreta", options => new MinimumNorm(MinimumNormKind.Eloreta, options)),
        ("loreta", options => new Loreta(options)),
        ("focuss", options => new Focuss(options)),
        ("l1", options => new MixedNorm(options)),
        ("st-map", options => new StMap(options)),
        ("ibf", options => new Informed.InformedBasisFunctions(options)),
    ];

    /// <summary>Every method but the scan, which has options of its own.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. All.Select(method => method.Name)];

    public static IInverseMethod Create(string name, MethodOptions options)
    {
        int index = Array.FindIndex(All, method => method.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? All[index].Create(options)
            : throw new InputException(
                $"--method is '{name}'.{Spelling.Suggestion(name, ["scan", .. Names])} Give one of: scan, {string.Join(", ", Names)}."
            );
    }
}
