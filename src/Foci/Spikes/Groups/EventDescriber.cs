using System.Numerics.Tensors;
using Foci.Forward;
using Foci.Inverse.Scan;
using Foci.Numerics;
using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>Gives a finding its side, its electrode and its dipole.</summary>
internal sealed class EventDescriber
{
    private const double DampingShare = 1;

    private readonly LeadField leadField;
    private readonly Matrix damping;
    private readonly Matrix dipoles;

    public EventDescriber(FieldAtlas atlas, LeadField leadField, Matrix background)
    {
        Atlas = atlas;
        this.leadField = leadField;
        damping = View.Damping(background, DampingShare).Whiten(Matrix.Identity(background.Rows));
        dipoles = ScanBasis.FromGain(damping * atlas.Montage.FromChannels * leadField.Gain).Rows.Transposed();
    }

    public FieldAtlas Atlas { get; }

    /// <summary>A faint event's own field is mostly noise, so that of its population, if it has one, counts as much.</summary>
    public static FieldPlace Locate(FieldAtlas atlas, double[] field, Population? population)
    {
        if (population is null)
        {
            return atlas.Locate(field);
        }

        double[] shared = population.Main.Field;
        double sign = Vectors.Cosine(field.AsSpan(0, shared.Length), shared) < 0 ? -1 : 1;
        double[] both = [.. shared.Select((value, mode) => field[mode] + (sign * value))];
        return atlas.Locate(both) with { Side = population.Place.Side };
    }

    /// <summary>At the time of its first peak.</summary>
    public DetectedEvent Describe(Finding finding, Population? population = null)
    {
        double[] fits = FieldAtlas.DipoleFits(dipoles, Vectors.Unit(damping.Times(finding.Field)));
        int best = TensorPrimitives.IndexOfMax<double>(fits);
        FieldPlace place = Locate(Atlas, finding.Field, population);
        return new(
            finding.Times[0] + finding.PeakShift,
            leadField.Sources.Points[best],
            Math.Min(1, fits[best]),
            finding.Height
        )
        {
            Score = Finding.Score(finding.LogOdds),
            Side = place.Side,
            Electrode = place.Sensor,
        };
    }
}
