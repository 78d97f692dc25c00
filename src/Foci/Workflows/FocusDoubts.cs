using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Discharges;
using Foci.Workflows.Seizures;
using static System.FormattableString;

namespace Foci.Workflows;

/// <summary>The reasons to trust one focus's answer less.</summary>
internal static class FocusDoubts
{
    private const int FewEvents = 8;

    /// <summary>Fewer events on the other side than this share are put down to noise.</summary>
    private const double NotableShare = 0.15;
    private const double PoorWhitenedFit = 0.5;
    private const double PoorPlainFit = 0.7;
    private const double LobeCm3 = 100;
    private const double MayBeGeneralized = 0.15;

    /// <summary>In A·m. At the 1 nAm/mm² that cortex can give at most, this takes 10 cm².</summary>
    private const double WideSourceMoment = 1e-6;

    public static IEnumerable<string> About(Focus focus)
    {
        Reading reading = focus.Reading!;
        if (reading.Presence == Presence.Untested)
        {
            yield return $"{Presence.Untested.Basis} They were taken to hold one. Export 2 s or more to each side.";
        }

        if (focus.Sources.Count == 0)
        {
            yield break;
        }

        string method = focus.Estimates[0].Method;
        if (focus.Distribution == Distribution.None)
        {
            yield return $"The average does not stand out from the background, so what {method} found in it may be noise, however well it fits.";
        }
        else if (focus.Distribution == Distribution.Generalized)
        {
            yield return $"The field looks generalized, so what {method} found in it need not be a focus, however well it fits.";
        }
        else if (reading.Generalized >= MayBeGeneralized)
        {
            yield return Invariant(
                $"The discharge may be generalized ({100 * reading.Generalized:F0}%). Its place and lobes hold only if it is focal."
            );
        }

        if (IsMegInTemplate(focus.Problem.LeadField.Model.Head))
        {
            yield return "MEG in the template head is less sure than it says: in simulations its 95% regions held the source in about 80%. Give the patient's MRI with --mri.";
        }

        foreach (string doubt in focus.Estimates[0].TestsOrder ? AboutSources(focus.Sources) : [])
        {
            yield return doubt;
        }
    }

    /// <param name="arePlacedSpikes">Not the trials of an evoked response, and not without a source.</param>
    public static IEnumerable<string> AboutEvents(Focus focus, bool hasNormalField, bool arePlacedSpikes)
    {
        if (hasNormalField && focus.FrequencyHz is null)
        {
            yield return "Normal sharp waves of sleep, at the vertex or the occiput, have this field too. Look at the events, and at whether the patient slept.";
        }

        int count = focus.Spikes.Count;
        if (arePlacedSpikes && count < FewEvents)
        {
            string spikes = count == 1 ? "1 spike" : $"{count} spikes";
            yield return $"A focus rests on only {spikes}, which may not be typical.";
        }

        int onOtherSide = focus.Spikes.Count(spike => Sides.AreOpposite(spike.Side, focus.Side));
        if (onOtherSide > 0 && onOtherSide >= NotableShare * count)
        {
            yield return $"Alone, {onOtherSide} of the {count} events of a focus would lie on the other side. All are in its average; review them.";
        }

        if (focus.IsPeriIctal)
        {
            yield return $"All events of a focus lie within {Interictal.NearSeconds} s of an episode. They may be a part of it, and not interictal spikes.";
        }
    }

    public static IEnumerable<string> Beside(Focus focus, IEnumerable<Focus> all)
    {
        bool hasGeneralized = all.Any(other => other.Distribution == Distribution.Generalized);
        if (hasGeneralized && focus.Distribution == Distribution.Focal)
        {
            yield return "The recording has generalized discharges too. These may be lopsided fragments of them, and no focus; the probabilities do not allow for that.";
        }
    }

    private static bool IsMegInTemplate(PlacedHead head) =>
        head.Anatomy is { IsTemplate: true } && SensorLayout.HasMeg(head.Sensors);

    private static IEnumerable<string> AboutSources(IReadOnlyList<EstimatedSource> sources)
    {
        if (sources[0].FieldExplained < PoorPlainFit)
        {
            yield return Invariant(
                $"The sources of a focus explain only {100 * sources[0].FieldExplained:F0}% of its field. It is weak or widespread."
            );
        }
        else if (sources[0] is { FieldExplained: null, GoodnessOfFit: < PoorWhitenedFit })
        {
            yield return Invariant(
                $"The sources of a focus explain only {100 * sources[0].GoodnessOfFit:F0}% of its whitened signal. It is weak or widespread."
            );
        }

        if (sources.Any(source => source.Confidence?.VolumeCm3 > LobeCm3))
        {
            yield return "A source's confidence region is as large as a lobe, so its position says little. More spikes or more electrodes would narrow it.";
        }

        if (sources.Any(source => source.Extent is null && source.PeakMoment.Norm > WideSourceMoment))
        {
            yield return "A source is stronger than 1000 nAm, which takes a wide area of cortex. Its dipole may lie much deeper than that cortex, and its region does not allow for this.";
        }
    }
}
