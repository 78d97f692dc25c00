using static System.FormattableString;

namespace Foci.Formats.Storage;

/// <summary>What no real recording exceeds, checked before a header's numbers are used.</summary>
internal static class RecordingLimits
{
    public const int MaxChannels = 8192;
    private const double MinRateHz = 0.001;
    private const double MaxRateHz = 1e6;

    public static int Channels(double? count, string path) =>
        count is >= 1 and <= MaxChannels
            ? (int)count
            : throw new InputException(
                Invariant(
                    $"{path} gives {(object?)count ?? "nothing readable"} as its number of channels; Foci reads 1 to {MaxChannels}. Export it again, with fewer if need be."
                )
            );

    public static double Rate(double? rateHz, string path) =>
        rateHz is >= MinRateHz and <= MaxRateHz
            ? rateHz.Value
            : throw new InputException(
                Invariant(
                    $"{path} gives {(object?)rateHz ?? "nothing readable"} as its sampling rate; Foci reads {MinRateHz} Hz to 1 MHz. Export it again."
                )
            );
}
