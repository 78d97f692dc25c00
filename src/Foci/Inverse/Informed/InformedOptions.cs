using Foci.Anatomy;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Inverse.Informed;

/// <summary>The settings of informed basis functions.</summary>
public sealed record InformedOptions
{
    /// <summary>The σ of coherence along the cortex. The paper has 5 and 10 mm, and finds 10 the safer with a doubtful prior.</summary>
    public Length Width
    {
        get;
        init => field = Length.FromMillimeters(Require.InRange(value.Millimeters, 2, 20, "--basis-width"));
    } = Length.FromMillimeters(10);

    /// <summary>A map of where activity is expected, such as an fMRI contrast, in the frame of the head's MRI.</summary>
    public Volume<Mri>? Prior { get; init; }

    /// <summary>Whether the map's coordinates are the template's, and not those of the patient's MRI.</summary>
    public bool PriorIsMni { get; init; }

    /// <summary>The least value of the map that counts as active. Null for half of its largest.</summary>
    public double? PriorThreshold
    {
        get;
        init => field = value is { } threshold ? Require.Positive(threshold, "--prior-threshold") : null;
    }

    /// <summary>β: 1 is the paper's weak prior and 4 its strong one. ReML estimates it instead.</summary>
    public double PriorWeight
    {
        get;
        init => field = Require.InRange(value, 0, 1000, "--prior-weight");
    } = 1;

    /// <summary>
    /// Whether the image is the paper's amplitudes. Otherwise each is divided by its standard deviation, which places peaks
    /// better. With a prior it is always the amplitudes, since that division would undo the prior.
    /// </summary>
    public bool Amplitudes { get; init; }

    /// <summary>
    /// Whether the prior of the basis's coefficients is BᵀCⱼB, as in eq. 21. Otherwise it is (BᵀCⱼ⁻¹B)⁻¹, which eq. 13 and 24
    /// give, and which comes nearer to the paper's tables. ReML always takes eq. 21.
    /// </summary>
    public bool ProjectedPrior { get; init; }

    internal bool IsStandardized => !Amplitudes && Prior is null;

    private string PriorSpace => PriorIsMni ? "MNI" : "MRI";

    internal Dictionary<string, object?> Describe() =>
        new()
        {
            ["basis_width_mm"] = Width.Millimeters,
            ["standardized"] = IsStandardized,
            ["projected_prior"] = ProjectedPrior,
            ["prior"] = Prior is null ? null : PriorSpace.ToLowerInvariant(),
            ["prior_threshold"] = Prior is null ? null : Threshold(Prior),
            ["prior_weight"] = PriorWeight,
        };

    /// <summary>The points at which α of eq. 22 is one.</summary>
    internal int[] ActivePoints(PlacedHead head, SourceSpace sources, RunLog? log)
    {
        if (Prior is null)
        {
            return [];
        }

        // Statistical maps often hold NaN outside the brain.
        var map = new Volume<Mri>(
            Prior.Lattice,
            Array.ConvertAll(Prior.Values, value => float.IsFinite(value) ? value : 0)
        );
        double threshold = Threshold(map);
        double[] values = [.. sources.Points.Select(point => map.Sample(InMap(head, point)))];
        int[] active =
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(point => values[point] > 0 && values[point] >= threshold * (1 - 1e-6)),
        ];
        if (active.Length == 0)
        {
            throw new InputException(
                values.Max() > 0
                    ? Invariant(
                        $"The prior reaches {values.Max():G3} in the grey matter, and its threshold is {threshold:G3}. Give a lower --prior-threshold."
                    )
                    : "The prior has no positive value in this head's grey matter. Check that it is registered to the head's MRI, or pass --prior-space mni."
            );
        }

        if (active.Length > values.Length / 2)
        {
            log?.Warn(
                Invariant(
                    $"ibf: the prior covers {100 * active.Length / values.Length}% of the sources, so it says little. A higher --prior-threshold would narrow it."
                )
            );
        }

        return active;
    }

    private Point<Mri> InMap(PlacedHead head, Point<Head> point)
    {
        Vec3? offset = PriorIsMni ? head.ToMni(point)?.Offset : head.ToMri(point)?.Offset;
        return new(
            offset
                ?? throw new InputException(
                    $"--prior needs a head with {PriorSpace} coordinates. Pass --head template, --mri, or a folder from 'foci head'."
                )
        );
    }

    private double Threshold(Volume<Mri> map) =>
        PriorThreshold ?? (map.Values.Where(float.IsFinite).DefaultIfEmpty().Max() / 2.0);
}
