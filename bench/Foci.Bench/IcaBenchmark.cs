using Foci.Formats.Numpy;
using Foci.Numerics;
using Foci.Signals;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>ICA at the size of the recordings of Ossadtchi 2004, on heavy-tailed sources with a known mixing.</summary>
internal sealed class IcaBenchmark : Benchmark
{
    private const int Channels = 68;
    private const int Runs = 2;

    public override string Name => "ica";

    public override IEnumerable<Measurement> Run(bool large)
    {
        int samples = large ? 1_500_000 : 150_000;
        var random = new SeededRandom(0);
        Matrix mixing = random.Gaussian(Channels, Channels);
        Matrix data =
            mixing
            * Matrix.From(Channels, samples, (_, _) =>
                Math.CopySign(Math.Log(1 - random.NextDouble()), random.Uniform(-1, 1))
            );
        Infomax? ica = null;
        double[] seconds = TimeEach(() => ica = Infomax.Fit(data), large ? 1 : Runs);
        string job = Invariant($"ICA, {Channels} × {samples:N0}");
        string note = Invariant($"Amari index {Amari(ica!.Unmixing * mixing):F4}");
        if (large)
        {
            yield return new(job, seconds.Min(), Note: note);
            yield break;
        }

        string dataPath = Path.Combine(Scratch, "data.npy");
        string unmixingPath = Path.Combine(Scratch, "unmixing.npy");
        NpyFile.Write(dataPath, data);
        Dictionary<string, double> peer = Peer("ica.py", dataPath, unmixingPath, $"{Runs}");
        note += Invariant($", FastICA's {Amari(NpyFile.Read(unmixingPath) * mixing):F4} (0 is perfect)");
        yield return new(job, seconds.Min(), "MNE's FastICA", peer["seconds"], $"{note}; {FirstRuns(seconds, peer)}");
    }

    /// <summary>How far a matrix is from a scaled permutation (Amari 1996), from 0 to 1.</summary>
    private static double Amari(Matrix product)
    {
        static double Spread(Matrix rows) =>
            Enumerable
                .Range(0, rows.Rows)
                .Select(row => Array.ConvertAll(rows.Row(row).ToArray(), Math.Abs))
                .Sum(sizes => (sizes.Sum() / sizes.Max()) - 1);
        return (Spread(product) + Spread(product.Transposed())) / (2.0 * product.Rows * (product.Rows - 1));
    }
}
