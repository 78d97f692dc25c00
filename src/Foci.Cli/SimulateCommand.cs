using System.CommandLine;
using System.Globalization;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Forward;
using Foci.Recordings;
using Foci.Reports;
using Foci.Simulation;
using Foci.Workflows;
using static System.FormattableString;

namespace Foci.Cli;

internal sealed class SimulateCommand : FociCommand
{
    private readonly Option<string?> output = OptionText.Create<string?>(
        "--out",
        "DIR",
        "The folder for the recording and its truth. Default: simulated."
    );
    private readonly Option<string?> array = OptionText.Create<string?>(
        "--array",
        "eegN|megN",
        "An EEG cap or a MEG helmet, such as eeg19, eeg64, meg68 or meg151. Default: the background's sensors, those of --electrodes, or eeg32."
    );
    private readonly Option<double?> seconds = OptionText.Create<double?>(
        "--seconds",
        "S",
        "Default: 300, or all of a recorded background."
    );
    private readonly Option<double?> rate = OptionText.Create<double?>(
        "--rate",
        "HZ",
        "Default: 250, or the background's."
    );
    private readonly Option<string?> background = OptionText.Create<string?>(
        "--background",
        "dipoles|none|RECORDING",
        "What the spikes are added to. Default: 48 random dipoles and sensor noise."
    );
    private readonly Option<bool> autoregressive = new("--autoregressive")
    {
        Description = "Use a model fitted to the background recording, for any length, in place of its samples.",
    };
    private readonly Option<string?> unit = OptionText.Create<string?>(
        "--unit",
        "uV",
        "The unit of the background's EEG, where its header's is wrong."
    );
    private readonly Option<double> blinks = OptionText.Create<double>(
        "--blinks",
        "N",
        "Blinks a minute, in the EEG. Default: 0."
    );
    private readonly Option<bool> mark = new("--mark")
    {
        Description = "Mark the spikes in the recording itself, as focus-1 and so on, and the seizures as seizure.",
    };
    private readonly FocusArguments foci = new();
    private readonly SeizureArguments seizures = new();
    private readonly HeadArguments head = new();

    public SimulateCommand()
        : base(
            "simulate",
            "Make a recording with known sources.",
            "foci simulate --out patient",
            "foci simulate --at-mni -55,-10,-18 --at-mni 40,25,40 --area 6 --peak-uv 100 --blinks 10 --out two-patches",
            "foci simulate --array meg68 --seconds 600 --spikes 100 --peak-ratio 5 --out meg",
            "foci simulate --background rest.edf --autoregressive --seconds 3600 --out hour"
        )
    {
        Array.ForEach<Option>(
            [output, array, seconds, rate, background, autoregressive, unit, blinks, mark],
            Options.Add
        );
        foci.AddTo(this);
        seizures.AddTo(this);
        head.AddTo(this);

        // Nothing is searched for here.
        Array.ForEach([.. Options.Where(option => option.Name is "--space" or "--grid" or "--points")], option =>
            Options.Remove(option)
        );
    }

    public override void Run(Invocation call)
    {
        string folder = call.Get(output) ?? "simulated";
        if (Path.GetExtension(folder).ToUpperInvariant() is ".EDF" or ".FIF")
        {
            throw new InputException(
                $"--out is {folder}, but names a folder for the recording and its truth. Leave the extension out."
            );
        }

        StagedOutput.CheckFolder(folder, call.Overwrite, SimulationFolder.TruthName);
        var options = new SimulationOptions
        {
            Seconds = call.Get(seconds),
            RateHz = call.Get(rate),
            BlinksPerMinute = call.Get(blinks),
            MarkSpikes = call.Get(mark),
            Seed = call.Seed,
        };
        HeadOptions headOptions = head.Read(call);
        using Recording? recorded = OpenBackground(call);
        PlacedHead placed = recorded is null
            ? Place(call, headOptions)
            : HeadSetup.Place(recorded.Info.Sensors, headOptions, call.Log);
        IForwardModel model = HeadSetup.Model(placed, headOptions, call.Log);
        SimulatedFocus[] sources = foci.Read(call, model);
        options = options with
        {
            Foci = sources,
            Seizures = seizures.Read(call, model, sources[0].Source),
            Background = ChooseBackground(call, recorded, placed) ?? options.Background,
        };
        SimulationResult result = Simulator.Run(model, options, call.Log);
        SimulationFolder.Write(result, options, folder, call.Overwrite, call.Log);
        Print(call.Out, result, options, folder);
    }

    private static void Print(TextWriter output, SimulationResult result, SimulationOptions options, string folder)
    {
        RecordingInfo info = result.Recording.Info;
        PlacedHead head = result.Truth.Head;
        output.WriteLine(
            Invariant(
                $"{Path.Combine(folder, SimulationFolder.RecordingName(head.Sensors))}: {info.Sensors.Channels.Count} channels, {info.RateHz:0.##} Hz, {info.SampleCount / info.RateHz:0.#} s"
            )
        );
        foreach (TrueFocus focus in result.Truth.Foci)
        {
            string place = head.ToMni(focus.Source.Position) is { } mni
                ? $"MNI {mni}, {head.RegionAt(focus.Source.Position)}"
                : $"head {focus.Source.Position}";
            output.WriteLine(
                CommandLine.OneLine(
                    Invariant(
                        $"{focus.Name}: {focus.SpikeTimesSeconds.Count} spikes of {1e9 * focus.Source.Moment.Norm:F0} nA·m at {place}; largest on {head.Sensors.Channels[focus.BestChannel].Label}"
                    )
                )
            );
        }

        foreach (SimulatedSeizure seizure in options.Seizures)
        {
            output.WriteLine(
                Invariant(
                    $"seizure: {seizure.Span.Start:0.#} to {seizure.Span.End:0.#} s, from {seizure.Patch.AreaCm2:0} cm² of the {seizure.Patch.Lobe} lobe"
                )
            );
        }

        output.WriteLine($"Truth: {Path.Combine(folder, SimulationFolder.TruthName)}");
    }

    /// <summary>Null unless --background names a recording.</summary>
    private Recording? OpenBackground(Invocation call)
    {
        if (call.Get(background) is not { } path || path is "dipoles" or "none")
        {
            bool isForRecording = call.Get(autoregressive) || call.Get(unit) is not null;
            return isForRecording
                ? throw new InputException(
                    "--autoregressive and --unit apply to a recording. Give one with --background."
                )
                : null;
        }

        if (call.Get(array) is not null)
        {
            throw new InputException("A recorded background brings its own sensors. Leave --array out.");
        }

        Recording recorded = RecordingFile.Open(path, new() { Unit = call.Get(unit) });
        Array.ForEach([.. recorded.Info.Warnings], call.Log.Warn);
        return recorded;
    }

    /// <summary>Null for the simulator's own.</summary>
    private BackgroundActivity? ChooseBackground(Invocation call, Recording? recorded, PlacedHead placed)
    {
        if (recorded is null)
        {
            return call.Get(background) == "none" ? BackgroundActivity.None : null;
        }

        return call.Get(autoregressive)
            ? AutoregressiveBackground.Fit(recorded, placed.Sensors, log: call.Log)
            : new RecordedBackground(recorded);
    }

    private PlacedHead Place(Invocation call, HeadOptions options)
    {
        string name = call.Get(array)?.ToLowerInvariant() ?? "eeg32";
        if (
            name.Length < 4
            || name[..3] is not ("eeg" or "meg")
            || !int.TryParse(name[3..].TrimStart('-'), CultureInfo.InvariantCulture, out int count)
        )
        {
            throw new InputException(
                $"--array is '{call.Get(array)}'. Give eeg or meg and a number of sensors, as in eeg64 or meg151."
            );
        }

        if (name[..3] == "eeg")
        {
            return HeadSetup.Place(
                call.Get(array) is null && options.Electrodes is { } cap
                    ? ElectrodeFile.Read(cap)
                    : SensorArrays.Eeg(count),
                options,
                call.Log
            );
        }

        if (
            options
            is { Electrodes: not null }
                or { Trans: not null }
                or { Bad.Count: > 0 }
                or { Sensors: SensorChoice.Eeg }
        )
        {
            throw new InputException(
                "A simulated helmet is fitted to the head and has MEG sensors only. Leave out --electrodes, --trans, --bad and --sensors."
            );
        }

        return HeadSource.Load(options, hasMeg: true, call.Log) is { } anatomy
            ? SensorPlacement.OnHead(
                SensorArrays.Helmet(count, anatomy),
                anatomy,
                anatomy.Fiducials!.FromHead(),
                call.Log
            )
            : SensorPlacement.OnSphere(SensorArrays.Helmet(count), options.Origin, call.Log);
    }
}
