using System.Text.Json.Serialization;
using Foci.Validation.People;

namespace Foci.Validation;

/// <summary>An experiment that <c>foci validate</c> reruns. Each subclass in this assembly is one.</summary>
internal abstract class Study
{
    public static IReadOnlyList<Study> All { get; } =
    [
        .. typeof(Study)
            .Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Study)) && !type.IsAbstract)
            .Select(type => (Study)Activator.CreateInstance(type)!)
            .OrderBy(study => study.Name, StringComparer.Ordinal),
    ];

    public abstract string Name { get; }

    public abstract string Title { get; }

    /// <summary>Whether <c>foci validate</c> with no name runs it.</summary>
    public virtual bool IsPaper => true;

    /// <summary>Whether it cannot run without <see cref="StudyOptions.DataPath"/>.</summary>
    public virtual bool NeedsData => false;

    public abstract IReadOnlyList<StudySection> Run(StudyOptions options, RunLog log);
}

internal sealed record StudyOptions
{
    /// <summary>The file by which a folder of written cases is known.</summary>
    public const string CaseList = "cases.tsv";

    /// <summary>Fewer and smaller runs of the same experiment.</summary>
    public bool Quick { get; init; }

    public int Seed { get; init; }

    /// <summary>Repetitions of each case, in place of the study's own number.</summary>
    public int? Runs { get; init; }

    /// <summary>A spike-free recording to take the background from, between <see cref="FromSeconds"/> and <see cref="ToSeconds"/>.</summary>
    public string? BackgroundPath { get; init; }

    public double? FromSeconds { get; init; }

    public double? ToSeconds { get; init; }

    public string? ElectrodesPath { get; init; }

    /// <summary>As <c>--head</c> takes it; null for the template.</summary>
    public string? HeadPath { get; init; }

    /// <summary>Whether <c>--head</c> was given, if only to name the template. A study whose paper used a sphere asks.</summary>
    public bool HeadIsGiven { get; init; }

    /// <summary>A file in which a long study keeps its finished runs, so that it can be stopped and resumed.</summary>
    public string? CheckpointPath { get; init; }

    /// <summary>The folder of real recordings, as <see cref="DataFolder"/> takes it.</summary>
    public string? DataPath { get; init; }

    public ControlHalf Half { get; init; }

    /// <summary>The one part of a study to run; null for all.</summary>
    public string? Section { get; init; }

    /// <summary>An empty folder to write simulated cases into, in place of analyzing them.</summary>
    public string? CasesFolder { get; init; }

    /// <summary>Where what is slow to make may be kept; null for nowhere.</summary>
    public string? CacheFolder { get; init; }
}

/// <param name="Method">How the figures were made, and what differs from the paper.</param>
internal sealed record StudySection(string Title, string Method, IReadOnlyList<StudyRow> Rows)
{
    public IReadOnlyList<StudyPlot> Plots { get; init; } = [];

    public StudyColumns Columns { get; init; } = new("Quantity", "Published", "Ours");
}

/// <summary>The headings over the parts of a <see cref="StudyRow"/>.</summary>
internal sealed record StudyColumns(string Quantity, string Published, string Ours)
{
    /// <summary>Null for a table without that column.</summary>
    public string? Peer { get; init; }
}

/// <param name="Published">The paper's figure or the target; empty if there is none.</param>
/// <param name="Holds">Whether ours meets the target or is no worse than the paper; null where there is nothing to compare.</param>
internal sealed record StudyRow(string Quantity, string Published, string Ours, bool? Holds = null)
{
    /// <summary>What a simpler method gives.</summary>
    public string? Peer { get; init; }

    /// <summary>Null unless the row compares with a paper. See <see cref="Compare"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Verdict? Verdict { get; init; }

    /// <summary>What the verdict allows, or why there is no comparing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Tolerance { get; init; }
}

internal sealed record StudyPlot(string Title, string XLabel, string YLabel, IReadOnlyList<StudySeries> Series);

internal sealed record StudySeries(string Name, IReadOnlyList<(double X, double Y)> Points, bool Joined = true);
