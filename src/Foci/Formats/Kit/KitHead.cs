using Foci.Anatomy.Placement;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Formats.Kit;

/// <summary>
/// The head's place in the helmet. An exported file holds the digitizer's points, and the marker coils as the MEG found
/// them; the coils are known in both frames, and tie them together.
/// </summary>
internal static class KitHead
{
    private const int PointBytes = 32;
    private const int MarkerCountAt = 260;
    private const int MarkerBytes = 64;

    // Coils are found and digitized to 2 or 3 mm. Beyond the second figure one has moved, or they are in another order.
    private const double DoubtfulMisfitMm = 5;
    private const double UselessMisfitMm = 20;

    private const string Remedy = "Export it with its marker coils and digitized points, or join them in a FIF file.";

    public static SensorArray Place(Channel[] channels, KitDirectory directory, RunLog log)
    {
        ILookup<string, Point<Digitizer>> points = DigitizedPoints(directory);
        if (Landmarks(points) is not { } landmarks)
        {
            log.Warn($"The file has no digitized landmarks, so the head's place in the helmet is not known. {Remedy}");
            return new(channels);
        }

        Transform<Digitizer, Head> toHead = landmarks.FromHead().Inverse();
        Point<Head>? Find(string name) =>
            points[name].Select(point => (Point<Head>?)toHead.Apply(point)).FirstOrDefault();
        Channel Placed(Channel channel) =>
            channel is { Kind: ChannelKind.Eeg, Electrode: { } electrode, Reference: null }
                ? channel with
                {
                    Electrode = electrode with { Position = Find(channel.Label) },
                }
                : channel;

        return new(Array.ConvertAll(channels, Placed))
        {
            Fiducials = landmarks.To(toHead),
            HeadShape = [.. points[""].Select(point => toHead.Apply(point))],
            DeviceToHead = FitCoils([.. Coils(directory, Find)], log),
        };
    }

    /// <summary>A name of 8 bytes and a place in metres. Points of the head's shape have no name.</summary>
    private static ILookup<string, Point<Digitizer>> DigitizedPoints(KitDirectory directory) =>
        directory
            .OptionalItems(KitPart.Digitization, PointBytes)
            .Where(item => item.ThreeDoubles(8).Norm < 10)
            .ToLookup(
                item => HeaderText.Field(item.Bytes.AsSpan(0, 8)),
                item => new Point<Digitizer>(item.ThreeDoubles(8)),
                StringComparer.OrdinalIgnoreCase
            );

    private static Fiducials<Digitizer>? Landmarks(ILookup<string, Point<Digitizer>> points)
    {
        if (!points.Contains("fidnz") || !points.Contains("fidt9") || !points.Contains("fidt10"))
        {
            return null;
        }

        var landmarks = new Fiducials<Digitizer>(
            points["fidnz"].First(),
            points["fidt9"].First(),
            points["fidt10"].First()
        );
        bool spansFrame = landmarks.FromHead().Determinant > 0.99;
        return spansFrame ? landmarks : null;
    }

    /// <summary>A marker has four flags, of which the last says that the MEG found it, then its places in the MRI and the MEG.</summary>
    private static IEnumerable<Landmark<Device, Head>> Coils(
        KitDirectory directory,
        Func<string, Point<Head>?> digitized
    )
    {
        const int FirstMarker = MarkerCountAt + sizeof(int);
        if (directory.OptionalItems(KitPart.Coregistration, FirstMarker) is not [HeaderBytes record, ..])
        {
            yield break;
        }

        int count = Math.Min(record.At<int>(MarkerCountAt), (record.Bytes.Length - FirstMarker) / MarkerBytes);
        for (int marker = 0; marker < count; marker++)
        {
            int at = FirstMarker + (marker * MarkerBytes);
            Vec3 place = KitChannel.InDeviceAxes(record.ThreeDoubles(at + 40));
            bool isFound = record.At<int>(at + 12) != 0 && place.Norm < 1;
            if (isFound && digitized($"HPI_{marker + 1}") is { } inHead)
            {
                yield return new(new(place), inHead, Error: 0);
            }
        }
    }

    private static Transform<Device, Head>? FitCoils(Landmark<Device, Head>[] coils, RunLog log)
    {
        if (LandmarkFit.TryFit(coils) is not { } fit)
        {
            log.Warn($"The file has too few marker coils, so the head's place in the helmet is not known. {Remedy}");
            return null;
        }

        double misfitMm = coils.Max(coil => fit.Rigid.Apply(coil.From).DistanceTo(coil.To).Millimeters);
        string finding = Invariant($"The marker coils lie up to {misfitMm:F0} mm from their digitized places");
        if (misfitMm > UselessMisfitMm)
        {
            log.Warn($"{finding}, so the head's place in the helmet is not known. Check their order.");
            return null;
        }

        if (misfitMm > DoubtfulMisfitMm)
        {
            log.Warn($"{finding}. Sources may be off by as much.");
        }

        return fit.Rigid;
    }

    private readonly struct Digitizer : IFrame;
}
