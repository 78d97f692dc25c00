using System.Numerics.Tensors;
using Foci.Numerics;
using Foci.Spikes.Verdicts;

namespace Foci.Spikes.Groups;

/// <summary>Gathers the pages of a recording. Of the findings that do not convince, it keeps a bounded number.</summary>
internal sealed class FindingCollection(int modes)
{
    /// <summary>All those of about two hours, in 80 MB.</summary>
    private const int MostDoubtful = 20_000;
    private const double RankTolerance = 1e-9;

    private readonly List<Finding> convincing = [];
    private readonly ModeSizes sizes = new(new double[modes], new double[modes]);
    private List<Finding> doubtful = [];

    public int PageCount { get; private set; }

    public int TransientCount { get; private set; }

    public int Heartbeats { get; private set; }

    /// <summary>The covariance of the modes, of any scale.</summary>
    public Matrix Background { get; } = new(modes, modes);

    public int Rank => SymmetricEigen.Decompose(Background).Rank(RankTolerance);

    public double[] Spikyness =>
        [.. sizes.Largest.Zip(sizes.Mean, (largest, sum) => sum > 0 ? largest * PageCount / sum : 0).OrderDescending()];

    public void Add(PageReview page)
    {
        PageCount++;
        Heartbeats += page.Heartbeats;
        TransientCount += page.Heartbeats + page.Findings.Count(finding => !finding.IsTrain);
        Background.AddScaled(1, page.Background);
        TensorPrimitives.Max<double>(sizes.Largest, page.Sizes.Largest, sizes.Largest);
        TensorPrimitives.Add<double>(sizes.Mean, page.Sizes.Mean, sizes.Mean);
        foreach (Finding finding in page.Findings)
        {
            (finding.LogOdds >= Finding.EvenOdds ? convincing : doubtful).Add(finding);
        }

        if (doubtful.Count > MostDoubtful + (MostDoubtful / 4))
        {
            doubtful = [.. Likeliest(doubtful).Take(MostDoubtful)];
        }
    }

    public Finding[] LikeliestFirst() => [.. Likeliest(convincing), .. Likeliest(doubtful).Take(MostDoubtful)];

    private static IEnumerable<Finding> Likeliest(List<Finding> findings) =>
        findings.OrderByDescending(finding => finding.LogOdds);
}
