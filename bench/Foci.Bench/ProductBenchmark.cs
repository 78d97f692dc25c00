using Foci.Numerics;

namespace Foci.Bench;

internal sealed class ProductBenchmark : Benchmark
{
    public override string Name => "product";

    public override IEnumerable<Measurement> Run(bool large)
    {
        const int Runs = 15;
        const int Rounds = 5;
        int size = large ? 2150 : 1000;
        var random = new SeededRandom(0);
        Matrix a = random.Gaussian(size, size);
        Matrix b = random.Gaussian(size, size);
        Matrix positive = a.TimesTranspose(a) + (size * Matrix.Identity(size));
        (string Name, string Key, Action Run)[] jobs =
        [
            ("Matrix product", "product", () => _ = a * b),
            ("LU", "lu", () => LuFactors.Factor(a)),
            ("Cholesky", "cholesky", () => CholeskyFactor.Factor(positive)),
        ];

        // These jobs are short beside a shared machine's slow spells, so the two sides take turns.
        (Dictionary<string, double> Peer, double[] Ours)[] rounds =
        [
            .. Enumerable
                .Range(0, Rounds)
                .Select(_ => (Peer("product.py", $"{size}"), jobs.Select(job => Time(job.Run, Runs)).ToArray())),
        ];
        return jobs.Select(
            (job, index) =>
                new Measurement(
                    $"{job.Name}, n = {size}",
                    rounds.Min(round => round.Ours[index]),
                    "OpenBLAS",
                    rounds.Min(round => round.Peer[job.Key])
                )
        );
    }
}
