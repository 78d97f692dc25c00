using System.CommandLine;
using Foci.Forward;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Simulation;

namespace Foci.Cli;

/// <summary>The option of simulate that adds seizures.</summary>
internal sealed class SeizureArguments
{
    private const double UsualSeconds = 30;
    private const double UsualAreaCm2 = 12;

    /// <summary>The neighbouring patch joins in after this share of the seizure, at this share of the first one's strength.</summary>
    private const double SpreadAfter = 0.3;
    private const double SpreadStrength = 0.8;

    private readonly Option<string[]> spans = OptionText.Create<string[]>(
        "--seizure",
        "START[:END]",
        "Add a seizure at these seconds, 30 s long unless an end is given. It starts in a patch at the first focus. Repeatable."
    );

    public void AddTo(Command command) => command.Options.Add(spans);

    public SimulatedSeizure[] Read(Invocation call, IForwardModel model, SimulatedSource start)
    {
        Interval[] all = [.. (call.Get(spans) ?? []).Select(Span)];
        if (all.Length == 0)
        {
            return [];
        }

        var cortex = new SimulatedCortex(model);
        var random = new SeededRandom(call.Seed);
        double area = start.AreaCm2 > 0 ? start.AreaCm2 : UsualAreaCm2;
        SickPatch patch = cortex.Patch(start.Position, area, random);
        SickPatch neighbor = cortex.Neighbor(patch, area, random);
        return Array.ConvertAll(all, span => new SimulatedSeizure(patch, span)
        {
            Spread = new(neighbor, SpreadAfter * (span.End - span.Start), SpreadStrength),
        });
    }

    private Interval Span(string text)
    {
        bool hasEnd = text.Contains(':', StringComparison.Ordinal);
        double[] seconds = OptionText.Numbers(text, spans.Name, hasEnd ? "START:END" : "START");
        return new(seconds[0], hasEnd ? seconds[1] : seconds[0] + UsualSeconds);
    }
}
