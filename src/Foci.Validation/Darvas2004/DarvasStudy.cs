namespace Foci.Validation.Darvas2004;

internal sealed class DarvasStudy : Study
{
    public override string Name => "darvas2004";

    public override string Title => "Darvas 2004: FROC analysis, the bootstrap, and thresholds for cortical maps";

    public override IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log)
    {
        var helmet = new Helmet(options, log);
        return
        [
            new FrocExperiment(helmet, options).Run(log),
            new BootstrapExperiment(helmet, options).Run(log),
            MapExperiment.Run(helmet, options, log),
            NullExperiment.Run(helmet, options, log),
        ];
    }
}
