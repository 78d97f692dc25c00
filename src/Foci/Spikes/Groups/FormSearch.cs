using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Pages;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>Findings that are alike in space and time.</summary>
/// <param name="Members">The closest first.</param>
/// <param name="Wave">Modes × samples: their mean as the sensors have it, without damping.</param>
internal sealed record Form(Template Template, Match[] Members, Matrix Wave)
{
    /// <summary>A train counts for all of its events.</summary>
    public int EventCount { get; } = Members.Sum(member => member.Finding.Times.Length);

    /// <summary>The members that are no trains.</summary>
    public Match[] Transients { get; } = Array.FindAll(Members, member => !member.Finding.IsTrain);

    public double[] Field { get; } = Wave.LeadingField();

    /// <summary>The share of the wave's power that has <see cref="Field"/>.</summary>
    public double ShareOfField => TensorPrimitives.SumOfSquares<double>(Wave.Mix(Field)) / Wave.SumOfSquares();

    /// <summary>In samples: how much later the mean is largest than the finding that it grew from.</summary>
    public double PeakLag { get; } = PeakOf(Wave.Power()) - Snippet.Lead;

    /// <summary>Whether its field is much that of a vertex wave or a positive occipital transient.</summary>
    public bool HasNormalField(FieldAtlas atlas) => atlas.NormalShare(Field) >= GroupingRules.Default.NormalFieldShare;

    /// <summary>The moments at which a finding has the peak of this form.</summary>
    public IEnumerable<double> PeakTimes(Match match) =>
        match.Finding.Times.Select(time => time + ((match.Lag + PeakLag) / Page.RateHz));

    /// <summary>
    /// How alike two forms are in space alone, whatever their phase and sign: the correlation of their covariances,
    /// which for fields that do not change is their squared cosine.
    /// </summary>
    public double FieldLikeness(Form other) =>
        Vectors.Cosine(Wave.TimesTranspose(Wave).Data, other.Wave.TimesTranspose(other.Wave).Data);

    private static double PeakOf(double[] power)
    {
        int peak = 1 + TensorPrimitives.IndexOfMax<double>(power.AsSpan(1..^1));
        return peak + Trace.Shift(power, peak);
    }
}

/// <summary>Grows a form from one finding: averages it with those most like it, looks again, and takes more each time.</summary>
internal sealed class FormSearch
{
    /// <summary>A mean of few is a poor guide, so the first rounds take only so many findings.</summary>
    private static readonly int[] MostMembers = [3, 5, 8, 12, int.MaxValue, int.MaxValue];

    /// <summary>For the same reason, true members are less like it: those rounds ask for less.</summary>
    private static readonly double[] LeastAffinity = [-1, -1, 0, 0, 0, 0];

    private static readonly GroupingRules Rules = GroupingRules.Default;

    private readonly Matrix undamping;
    private readonly double chanceLikeness;

    /// <param name="weights">Those that the snippets were damped with.</param>
    private FormSearch(Matrix weights)
    {
        undamping = ThinSvd.Decompose(weights).PseudoInverse(1e-12);

        // With fewer signals, unrelated waves correlate more.
        chanceLikeness = Rules.ChanceLikeness * Math.Sqrt(Math.Max(1, (double)Rules.ClinicalModes / weights.Rows));
    }

    /// <summary>
    /// Weights down the background's strong patterns in every snippet, so that alpha or blinks make no two alike. It changes
    /// the findings, and so is done once.
    /// </summary>
    public static FormSearch DampInPlace(IReadOnlyList<Finding> findings, Matrix background)
    {
        int modes = Math.Min(Snippet.MostModes, background.Rows);
        Matrix own = background.Block(0, 0, modes, modes);
        CholeskyFactor damping = View.Damping(1 / own.Trace() * own, Rules.DampingShare);
        Matrix weights = damping.Whiten(Matrix.Identity(modes));
        Workers.For(findings.Count, index => findings[index].Snippet.Transform(weights));
        return new(weights);
    }

    /// <summary>Roughly the log odds that a finding is of a form. Likeness says more than the verdict on it alone.</summary>
    public double Affinity(Match match) =>
        (Rules.LikenessWeight * (match.Likeness - chanceLikeness))
        + (Rules.VerdictWeight * match.Finding.LogOdds)
        - ForSmallness(match);

    /// <summary>Null if nothing is like the seed. A train is a form by itself.</summary>
    /// <param name="pool">The findings to choose from, the seed among them.</param>
    public Form? Grow(Finding seed, IReadOnlyList<Finding> pool)
    {
        Match[] members = [Match.WithItself(seed)];
        for (int round = 0; round < MostMembers.Length; round++)
        {
            var template = new Template(members);
            Match[] matches = Workers.Map(pool.Count, index => template.Compare(pool[index]));
            Match[] chosen = Closest(matches, LeastAffinity[round], MostMembers[round]);
            if (chosen.Sum(match => match.Finding.Times.Length) < 2)
            {
                return seed.IsTrain ? ToForm([Match.WithItself(seed)]) : null;
            }

            members = chosen;
        }

        return ToForm(members);
    }

    public Form ToForm(Match[] members)
    {
        var template = new Template(members);
        return new(template, members, undamping * template.Wave);
    }

    /// <summary>The background is full of small waves with a focus's field. Only one that convinces by itself is let off.</summary>
    private static double ForSmallness(Match match)
    {
        bool isSmall = match.RelativeSize < Rules.SmallShare && match.Finding.LogOdds < Finding.EvenOdds;
        return isSmall
            ? Rules.SmallnessWeight * Math.Log(Rules.SmallShare / Math.Max(match.RelativeSize, double.Epsilon))
            : 0;
    }

    /// <summary>One for each discharge: a spike and its slow wave, or the spikes of a polyspike, count once.</summary>
    private Match[] Closest(Match[] matches, double leastAffinity, int most)
    {
        var taken = new TimeSet([]);
        List<Match> chosen = [];
        foreach (Match match in matches.Where(match => Affinity(match) >= leastAffinity).OrderByDescending(Affinity))
        {
            double time = match.Finding.Times[0] + (match.Lag / Page.RateHz);
            if (chosen.Count < most && (match.Finding.IsTrain || taken.TryAdd(time, Rules.SameEventSeconds)))
            {
                chosen.Add(match);
            }
        }

        return [.. chosen];
    }
}
