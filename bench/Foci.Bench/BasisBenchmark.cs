using Foci.Anatomy;
using Foci.Geometry;
using Foci.Inverse.Informed;
using Foci.Simulation;

namespace Foci.Bench;

/// <summary>The informed basis of the template's grey matter, from its images on. No peer has the method.</summary>
internal sealed class BasisBenchmark : Benchmark
{
    private const int Dipoles = 12_300;

    public override string Name => "basis";

    // Ten times the dipoles would be more than a brain holds at 4 mm, so the large job is all of them.
    public override IEnumerable<Measurement> Run(bool large)
    {
        Environment.SetEnvironmentVariable("FOCI_CACHE", Scratch);
        PlacedHead head = SensorPlacement.OnHead(SensorArrays.TenTwenty, HeadTemplate.Load());
        SourceSpace grid = CorticalSheet.Grid(head, Length.FromMillimeters(4));
        HashSet<Point<Head>> uppermost = [.. grid.Points.TakeLast(large ? int.MaxValue : Dipoles)];
        InformedBasis? basis = null;
        double Build() =>
            Time(() =>
                basis = InformedBasis.Of(
                    CorticalSheet.Of(head, grid.Where(uppermost.Contains)),
                    Length.FromMillimeters(5)
                )
            );
        double cold = Build();
        double warm = Build();
        yield return new(
            "Informed basis, σ = 5 mm",
            cold,
            Note: $"{uppermost.Count} dipoles, {basis!.Variances.Count} functions; {warm:F1} s from the cache"
        );
    }
}
