using System.CommandLine;
using Foci.Geometry;
using Foci.Statistics;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>The options of analyze and localize that ask for resampling and map statistics.</summary>
internal sealed class StatisticsArguments
{
    private readonly Option<string[]> kinds = OptionText.Create<string[]>(
        "--statistics",
        "NAME",
        "Add bootstrap, permutation, random-field, froc or power to each focus. Repeatable."
    );
    private readonly Option<int?> resamples = OptionText.Create<int?>(
        "--resamples",
        "N",
        "Default: 200 for the bootstrap, 1000 permutations, 60 simulations for FROC."
    );
    private readonly Option<double?> alpha = OptionText.Create<double?>(
        "--alpha",
        "P",
        "The family-wise error of the permutation and random-field tests. Default: 0.05."
    );
    private readonly Option<double?> smooth = OptionText.Create<double?>(
        "--smooth",
        "MM",
        "Smooth their maps to this width at half maximum. Default: 0 for permutation, 20 for random-field."
    );
    private readonly Option<string?> powerBand = OptionText.Create<string?>(
        "--power-band",
        "LO:HI",
        "Map the change of power in this band, in Hz, from before the marks to --window."
    );
    private readonly Option<string?> powerFilter = OptionText.Create<string?>(
        "--power-filter",
        "lcmv|mne",
        "Map it through the beamformer (default) or a minimum norm."
    );

    public void AddTo(Command command) => command.AddOptions(kinds, resamples, alpha, smooth, powerBand, powerFilter);

    public StatisticKind[] Kinds(Invocation call) =>
        [
            .. (call.Get(kinds) ?? [])
                .SelectMany(text => text.Split(','))
                .Select(name => OptionText.Choice<StatisticKind>(name.Trim(), kinds.Name)!.Value),
        ];

    public StatisticsOptions Read(Invocation call) =>
        new()
        {
            Resamples = call.Get(resamples),
            Alpha = call.Get(alpha) ?? new StatisticsOptions().Alpha,
            PowerBand = call.Numbers(powerBand) is [double low, double high] ? new(low, high) : null,
            PowerFilter = call.Choice<PowerFilter>(powerFilter) ?? default,
            Smoothing = call.Get(smooth) is { } width ? Length.FromMillimeters(width) : null,
        };
}
