using System.CommandLine;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Simulation;

namespace Foci.Cli;

/// <summary>The options that describe simulated foci. Each is given once for all foci, or once for each.</summary>
internal sealed class FocusArguments
{
    private const double DefaultRatio = 6;
    private readonly Option<string[]> inHead = OptionText.Create<string[]>(
        "--at",
        "X,Y,Z",
        "A focus at these head coordinates, mm. Repeatable. Default: one in the left temporal lobe."
    );
    private readonly Option<string[]> inMni = OptionText.Create<string[]>(
        "--at-mni",
        "X,Y,Z",
        "The same in MNI coordinates."
    );
    private readonly Option<string[]> orientation = OptionText.Create<string[]>(
        "--orientation",
        "X,Y,Z",
        "A dipole's direction in the head frame. Default: inward, tilted by 45°."
    );
    private readonly Option<string[]> area = OptionText.Create<string[]>(
        "--area",
        "CM2",
        "A patch of cortex of this size, in place of a dipole."
    );
    private readonly Option<string[]> ratio = OptionText.Create<string[]>(
        "--peak-ratio",
        "R",
        "The peak on the best channel over the background's RMS there. Default: 6."
    );
    private readonly Option<string[]> microvolts = OptionText.Create<string[]>(
        "--peak-uv",
        "UV",
        "Or the peak on the best EEG channel, in µV."
    );
    private readonly Option<string[]> moment = OptionText.Create<string[]>(
        "--moment",
        "NAM",
        "Or the source's moment, in nA·m."
    );
    private readonly Option<string[]> perMinute = OptionText.Create<string[]>(
        "--per-minute",
        "N",
        "The mean rate of spikes. Default: 10."
    );
    private readonly Option<string[]> spikes = OptionText.Create<string[]>(
        "--spikes",
        "N",
        "Or their exact number; 0 for background alone."
    );
    private readonly Option<string?> waveform = OptionText.Create<string?>(
        "--waveform",
        "spike|spike-and-wave",
        "Default: spike-and-wave."
    );

    private enum Shape
    {
        Spike,
        SpikeAndWave,
    }

    public void AddTo(Command command) =>
        Array.ForEach<Option>(
            [inHead, inMni, orientation, area, ratio, microvolts, moment, perMinute, spikes, waveform],
            command.Options.Add
        );

    public SimulatedFocus[] Read(Invocation call, IForwardModel model)
    {
        RefuseRivals(call, inHead, inMni);
        RefuseRivals(call, orientation, area);
        RefuseRivals(call, ratio, microvolts, moment);
        RefuseRivals(call, perMinute, spikes);
        bool hasMeg = model.Head.Sensors.Channels.Any(channel => channel is { IsMeg: true, IsBad: false });
        if (hasMeg && call.Get(microvolts) is [_, ..])
        {
            throw new InputException("--peak-uv is for EEG alone. With MEG, give --peak-ratio or --moment.");
        }

        Point<Head>[] places = Places(call, model.Head);
        return
        [
            .. places.Select(
                (place, index) => Focus(call, model, place, option => ValueFor(call, option, index, places.Length))
            ),
        ];
    }

    private static void RefuseRivals(Invocation call, params Option<string[]>[] rivals)
    {
        if (Array.FindAll(rivals, option => call.Get(option) is [_, ..]) is [var first, var second, ..])
        {
            throw new InputException($"{first.Name} and {second.Name} set the same thing. Give one of them.");
        }
    }

    private static string? ValueFor(Invocation call, Option<string[]> option, int focus, int foci) =>
        call.Get(option) switch
        {
            null or [] => null,
            [string forAll] => forAll,
            var each when each.Length == foci => each[focus],
            var some => throw new InputException(
                $"{option.Name} is given {some.Length} times for {foci} {(foci == 1 ? "focus" : "foci")}. Give it once, or once for each."
            ),
        };

    private static Vec3 Vector(string text, Option option)
    {
        double[] xyz = OptionText.Numbers(text, option.Name, "X,Y,Z");
        return new(xyz[0], xyz[1], xyz[2]);
    }

    private static Point<Head> FromMni(PlacedHead head, Vec3 place) =>
        head.Anatomy?.Atlas is { } atlas
            ? head.HeadToMri!.Inverse().Apply(atlas.FromMni(new(place)))
            : throw new InputException(
                "--at-mni needs a head with anatomy. Add --head template, or give head coordinates with --at."
            );

    private static Point<Head> LeftTemporal(PlacedHead head) =>
        head.Anatomy?.Atlas is null
            ? head.Sphere.Center + (head.Sphere.Radius.Meters * new Vec3(-0.65, 0.1, -0.1))
            : FromMni(head, new(-0.055, -0.01, -0.018));

    private static SpikeTrain Counted(double count) =>
        double.IsInteger(count)
            ? SpikeTrain.Counted((int)count)
            : throw new InputException(FormattableString.Invariant($"--spikes is {count}. Give a whole number."));

    private Point<Head>[] Places(Invocation call, PlacedHead head)
    {
        IEnumerable<Vec3> Given(Option<string[]> option) =>
            (call.Get(option) ?? []).Select(text => Vector(text, option) / 1000);

        Point<Head>[] places =
        [
            .. Given(inHead).Select(place => new Point<Head>(place)),
            .. Given(inMni).Select(place => FromMni(head, place)),
        ];
        return places.Length > 0 ? places : [LeftTemporal(head)];
    }

    private SimulatedFocus Focus(
        Invocation call,
        IForwardModel model,
        Point<Head> place,
        Func<Option<string[]>, string?> given
    )
    {
        double? Number(Option<string[]> option) =>
            given(option) is { } text ? OptionText.Numbers(text, option.Name, "N")[0] : null;
        Vec3 inward = (model.Head.Sphere.Center - place).Unit;
        Vec3 across = Math.Abs(inward.Z) < 0.9 ? Vec3.UnitZ : Vec3.UnitY;
        Vec3 direction = given(orientation) is { } typed
            ? Vector(typed, orientation)
            : inward + (across - (across.Dot(inward) * inward)).Unit;
        Require.Positive(direction.Norm, "The length of --orientation");
        SimulatedSource source = Number(area) is { } cm2
            ? SimulatedSource.Patch(model, place, cm2)
            : SimulatedSource.Dipole(place, 1e-9 * direction.Unit);
        return new(
            Number(moment) is { } nam
                ? source.Scaled(1e-9 * Require.Positive(nam, moment.Name) / source.Moment.Norm)
                : source
        )
        {
            PeakAmplitude = 1e-6 * Number(microvolts),
            PeakToBackground = Number(ratio) ?? ((Number(moment) ?? Number(microvolts)) is null ? DefaultRatio : null),
            Train = Number(spikes) is { } count ? Counted(count) : SpikeTrain.Markov(Number(perMinute) ?? 10),
            Waveform =
                OptionText.Choice<Shape>(call.Get(waveform), waveform.Name) == Shape.Spike
                    ? Waveform.Spike
                    : Waveform.SpikeAndWave,
        };
    }
}
