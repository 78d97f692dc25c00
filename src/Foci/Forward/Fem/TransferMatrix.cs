using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Numerics.Sparse;
using static System.FormattableString;

namespace Foci.Forward.Fem;

/// <summary>
/// What each sensor reads from a unit current at each node (Wolters 2004). It takes one solve for each sensor, and none
/// for a source.
/// </summary>
/// <param name="Groups">First the electrodes' and then the coils'. Each holds the bytes of one vector of floats for each node, with a sensor in each lane.</param>
internal sealed record TransferMatrix(Matrix[] Groups)
{
    private const string Stage = "Solving the finite-element head";
    private const float Tolerance = 1e-5f;

    // Each solver holds four vectors over all nodes, and more of them than this only wait for memory.
    private const int MostSolvers = 12;

    // A larger entry would push every other head out of the cache.
    private const long MostCachedBytes = 1 << 29;

    public static int GroupsFor(int sensors) => (sensors + Vector<float>.Count - 1) / Vector<float>.Count;

    public static TransferMatrix Solve(
        HeadMesh mesh,
        Tensor[] conductivities,
        SensorLayout layout,
        ContentCache cache,
        RunLog? log
    )
    {
        IEnumerable<Matrix> Inputs()
        {
            yield return Numbers<double>([
                Vector<float>.Count,
                mesh.Topology.Cells,
                .. mesh.Interfaces.Select(level => (double)level),
            ]);
            yield return Numbers(mesh.Nodes);
            yield return Numbers(conductivities);
            yield return Numbers([.. layout.Electrodes]);
            foreach (PlacedCoil coil in layout.Coils)
            {
                yield return Numbers([
                    coil.Normal,
                    .. coil.Samples.SelectMany(sample => (Vec3[])[sample.Position.Offset, sample.Weight * Vec3.UnitX]),
                ]);
            }
        }

        int sensors = layout.Electrodes.Count + layout.Coils.Count;
        long bytes = (long)sizeof(float) * mesh.Nodes.Length * sensors;
        ContentCache store = bytes <= MostCachedBytes ? cache : ContentCache.None;
        Matrix[] Solved() => Solve(mesh, conductivities, layout, log).Groups;
        return new(store.GetOrCompute("fem1", Inputs(), Solved));
    }

    public static TransferMatrix Solve(
        HeadMesh mesh,
        Tensor[] conductivities,
        SensorLayout layout,
        RunLog? log,
        int mostIterations = 500
    )
    {
        log?.Progress(Stage, 0);
        SparseMatrix stiffness = Stiffness.Assemble(mesh, conductivities);
        var multigrid = new Multigrid(stiffness, [.. mesh.Topology.Prolongations(mesh.Interfaces)]);
        List<Action<Vector<float>[]>> fillers = [];
        foreach (Point<Head>[] electrodes in layout.Electrodes.Chunk(Vector<float>.Count))
        {
            fillers.Add(loads => SensorLoads.OfElectrodes(mesh, electrodes, loads));
        }

        foreach (PlacedCoil[] coils in layout.Coils.Chunk(Vector<float>.Count))
        {
            fillers.Add(loads => SensorLoads.OfCoils(mesh, conductivities, coils, loads));
        }

        var groups = new Matrix[fillers.Count];
        int finished = 0;
        using IDisposable bounded = Workers.Use(Math.Min(Workers.Count, MostSolvers), Workers.Cancellation);
        Workers.For(
            groups.Length,
            () => (Solver: new ConjugateGradients(multigrid), Loads: new Vector<float>[mesh.Nodes.Length]),
            (group, own) =>
            {
                Array.Clear(own.Loads);
                fillers[group](own.Loads);
                (Vector<float>[] solution, int iterations, int? failed) = own.Solver.Solve(
                    own.Loads,
                    Tolerance,
                    mostIterations
                );
                if (failed is { } lane)
                {
                    int worst = Enumerable.Range(0, own.Loads.Length).MaxBy(node => Math.Abs(own.Loads[node][lane]));
                    throw new InputException(
                        Invariant(
                            $"The finite-element solve did not converge in {iterations} steps; it is worst {mesh.Place(mesh.Nodes[worst])}. Check the conductivities and the surfaces there."
                        )
                    );
                }

                groups[group] = Numbers(solution);
                log?.Progress(Stage, Interlocked.Increment(ref finished) / (double)groups.Length);
            }
        );
        return new(groups);
    }

    /// <summary>Writes what every lane of every group reads from three loads, which sum to zero, to three columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<(int Node, Vec3 Load)> loads, Matrix readings, int column)
    {
        for (int group = 0; group < Groups.Length; group++)
        {
            // Taking off a nearby value first keeps the digits that single precision has for the differences.
            ReadOnlySpan<Vector<float>> values = MemoryMarshal.Cast<double, Vector<float>>(Groups[group].Data);
            Vector<float> level = values[loads[0].Node];
            Vector<float> x = default;
            Vector<float> y = default;
            Vector<float> z = default;
            foreach ((int node, Vec3 load) in loads)
            {
                Vector<float> value = values[node] - level;
                x += (float)load.X * value;
                y += (float)load.Y * value;
                z += (float)load.Z * value;
            }

            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                Span<double> row = readings.Row((group * Vector<float>.Count) + lane);
                row[column] = x[lane];
                row[column + 1] = y[lane];
                row[column + 2] = z[lane];
            }
        }
    }

    private static Matrix Numbers<T>(T[] values)
        where T : struct
    {
        double[] numbers = MemoryMarshal.Cast<T, double>(values.AsSpan()).ToArray();
        return new(1, numbers.Length, numbers);
    }
}
