using Foci.Formats.Numpy;
using Foci.Forward;
using Foci.Inverse;
using Foci.Numerics;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Foci.Bench;

/// <summary>Minimum norm beside MNE, both from a lead field and a covariance to an image.</summary>
internal sealed class MinimumNormBenchmark : Benchmark
{
    public override string Name => "minimum-norm";

    public override IEnumerable<Measurement> Run(bool large)
    {
        var sample = new SampleAverage(Shared("data/sample"), SampleAverage.MegSphere);
        var field = LeadField.Compute(sample.Model, sample.Grid(large ? 80_000 : 8000));
        yield return Measure(sample, field, "dspm", runs: large ? 1 : 3);
        if (!large)
        {
            yield return Measure(sample, field, "eloreta", runs: 2);
        }
    }

    private Measurement Measure(SampleAverage sample, LeadField field, string name, int runs)
    {
        IInverseMethod method = InverseMethods.Create(name, new() { Depth = 0 });
        Matrix? ours = null;
        double[] seconds = TimeEach(() => ours = method.Solve(sample.Problem(field, new(0.06, 0.16))).Values, runs);

        string file = Path.Combine(Scratch, "image.npy");
        var points = field.Sources.Points;
        NpyFile.Write(file, Matrix.From(points.Count, 3, (point, axis) => points[point].Offset[axis]));
        var peer = Peer("inverse.py", Shared("data/sample"), name, file, "0.06", "0.16", $"{runs}");

        double correlation = Correlation.Pearson(ours!.Data, NpyFile.Read(file).Data);
        string size = Invariant($"{ours.Rows} free sources, 306 channels, {ours.Columns} samples");
        string note = Invariant($"{size}; correlation {correlation:F6}; {FirstRuns(seconds, peer)}");
        return new($"Minimum norm, {name}", seconds.Min(), "MNE", peer["seconds"], note);
    }
}
