using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Numerics;

namespace Foci.Inverse.Sparse;

/// <summary>ST-MAP's spatial prior: the sum of Φ(u) = u² / (1 + (u/K)²) over the jumps to each point's four nearest (Baillet 2001, eq. 16 to 19).</summary>
internal sealed class MarkovField
{
    private const int Neighbors = 4;

    /// <summary>Eq. 19 gives the farthest neighbour K = 0, at which Φ is not defined.</summary>
    private const double LowestThreshold = 0.05;

    /// <summary>A ratio of distances that only rounding sets apart from one.</summary>
    private const double EquallyNear = 1.000001;

    public MarkovField(SourceSpace sources)
    {
        // By distance in space and not along a surface, since the walls of a sulcus are meant to be neighbours.
        int[][] candidates = (sources with { Triangles = null }).Neighbors();
        Edges =
        [
            .. Workers
                .Map(candidates.Length, point => EdgesOf(sources, point, candidates[point]))
                .SelectMany(edges => edges),
        ];
    }

    public MarkovEdge[] Edges { get; }

    /// <summary>The quadratic that touches the prior at these amplitudes (Geman and Reynolds 1992). Points that are not active are zero.</summary>
    /// <param name="amplitudes">A row for each active point.</param>
    public QuadraticPrior Around(int[] active, Matrix amplitudes)
    {
        Dictionary<int, int> places = active.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        double largest = Enumerable
            .Range(0, active.Length)
            .Max(row => TensorPrimitives.Norm<double>(amplitudes.Row(row)));
        var diagonal = new double[active.Length];
        List<PriorLink> links = [];
        foreach ((int from, int to, double threshold) in Edges)
        {
            int a = places.GetValueOrDefault(from, -1);
            int b = places.GetValueOrDefault(to, -1);
            if (a < 0 && b < 0)
            {
                continue;
            }

            double jump =
                a >= 0 && b >= 0
                    ? TensorPrimitives.Distance<double>(amplitudes.Row(a), amplitudes.Row(b))
                    : TensorPrimitives.Norm<double>(amplitudes.Row(Math.Max(a, b)));
            double weight =
                Math.Pow(1 + Math.Pow(largest > 0 ? jump / largest / threshold : 0, 2), -2) / (2 * Neighbors);
            diagonal[Math.Max(a, b)] += weight;
            if (a >= 0 && b >= 0)
            {
                diagonal[Math.Min(a, b)] += weight;
                links.Add(new(a, b, weight));
            }
        }

        return new(diagonal, [.. links]);
    }

    private static MarkovEdge[] EdgesOf(SourceSpace sources, int point, int[] candidates)
    {
        double DistanceTo(int other) => (sources.Points[other] - sources.Points[point]).Norm;
        IEnumerable<int> others =
            candidates.Length >= Neighbors
                ? candidates
                : Enumerable.Range(0, sources.Points.Count).Where(other => other != point);

        // On a grid more than four are equally near, and all of them count.
        double farthest = others.Select(DistanceTo).Order().Take(Neighbors).LastOrDefault();
        MarkovEdge EdgeTo(int other)
        {
            double closeness = farthest > 0 ? 1 - (DistanceTo(other) / farthest) : 1;
            double alignment = sources.Orientations is { } normals ? (1 + normals[point].Dot(normals[other])) / 2 : 1;
            return new(point, other, Math.Max(LowestThreshold, closeness * alignment));
        }

        return [.. others.Where(other => DistanceTo(other) <= EquallyNear * farthest).Select(EdgeTo)];
    }
}

/// <param name="Threshold">K of eq. 18.</param>
internal readonly record struct MarkovEdge(int From, int To, double Threshold);

internal readonly record struct PriorLink(int A, int B, double Weight);

/// <summary>A weighted graph Laplacian over the active points.</summary>
internal sealed record QuadraticPrior(double[] Diagonal, PriorLink[] Links)
{
    /// <summary>Adds factor · L · source to the target. The rows of both come in equal groups, one group a point.</summary>
    public void AddProduct(double factor, Matrix source, Matrix target)
    {
        int width = source.Data.Length / Diagonal.Length;
        void Add(int to, int from, double weight)
        {
            Span<double> sum = target.Data.AsSpan(to * width, width);
            TensorPrimitives.MultiplyAdd(source.Data.AsSpan(from * width, width), factor * weight, sum, sum);
        }

        for (int point = 0; point < Diagonal.Length; point++)
        {
            Add(point, point, Diagonal[point]);
        }

        foreach ((int a, int b, double weight) in Links)
        {
            Add(a, b, -weight);
            Add(b, a, -weight);
        }
    }
}
