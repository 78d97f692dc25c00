using System.Numerics.Tensors;
using Foci.Anatomy;
using Foci.Anatomy.Template;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Simulation;

/// <summary>
/// A head's cortex, on which sick patches are grown and made to discharge. The field of each vertex is computed once, when
/// it is first needed, so keep one of these for many cases. Safe to call from several threads.
/// </summary>
public sealed class SimulatedCortex
{
    /// <summary>1 nA·m per mm², near the most that cortex gives (Murakami 2015).</summary>
    private const double Density = 1e-3;

    /// <summary>The atlas and the surface disagree by about this much on where the cortex is.</summary>
    private const double AtlasSlack = 0.003;

    /// <summary>A patch's rim has this share of the strength of its middle.</summary>
    private const double RimStrength = 0.5;

    private const int SectorsOfPatch = 3;
    private const double LongestSectorLag = 0.004;

    /// <summary>A generalized discharge leaves out the cortex that has less than this share of its greatest strength.</summary>
    private const double FaintestStrength = 0.1;

    private readonly CorticalSurface surface;
    private readonly bool[] usable;
    private readonly double[]?[] fields;

    public SimulatedCortex(IForwardModel model)
    {
        Model = model;
        surface = new(model.Head);
        usable = Workers.Map(surface.Positions.Count, IsCortex);
        fields = new double[]?[usable.Length];
        UsableVertices = [.. Enumerable.Range(0, usable.Length).Where(vertex => usable[vertex])];
        if (UsableVertices.Count == 0)
        {
            throw new InputException("None of the cortex lies inside this head model. Use --model bem.");
        }
    }

    public IForwardModel Model { get; }

    internal IReadOnlyList<int> UsableVertices { get; }

    internal CorticalSurface Surface => surface;

    /// <summary>The cortex around the vertex nearest to a point, grown along the surface and uneven in strength.</summary>
    public SickPatch Patch(Point<Head> near, double areaCm2, SeededRandom random) =>
        PatchAround(surface.Nearest(near, vertex => usable[vertex]), areaCm2, random);

    /// <summary>A patch that borders on a given one, on a side drawn at random.</summary>
    public SickPatch Neighbor(SickPatch patch, double areaCm2, SeededRandom random)
    {
        HashSet<int> taken = [.. patch.Vertices];
        bool IsFree(int vertex) => usable[vertex] && !taken.Contains(vertex);

        // The outermost of a ring this wide lie about a radius beyond the rim.
        List<int> ring = surface.Grow(patch.Vertices[0], patch.AreaCm2 + areaCm2, IsFree);
        int seed = ring[^(1 + random.Next(1 + (ring.Count / 4)))];
        return Assemble(surface.Grow(seed, areaCm2, IsFree), random);
    }

    /// <summary>Wide parts of both hemispheres, with a lag from front to back and a smaller one between the sides.</summary>
    /// <param name="leftToRight">The left hemisphere's strength over the right's.</param>
    public SickPatch BothHemispheres(GeneralizedField kind, double leftToRight, SeededRandom random)
    {
        Require.InRange(leftToRight, 0.1, 10, "The ratio of the left hemisphere to the right");
        var layout = new BilateralLayout(kind, leftToRight, random);
        var unevenness = new Unevenness(random);
        List<Member> members = [];
        foreach (int vertex in UsableVertices)
        {
            Point<Mni> place = ToMni(surface.Positions[vertex]);
            double strength = layout.StrengthAt(place);
            if (strength >= FaintestStrength)
            {
                double uneven = strength * unevenness.At(surface.Positions[vertex]);
                members.Add(new(vertex, uneven, layout.LagAt(place)));
            }
        }

        return Assemble(members, side: null);
    }

    /// <summary>A focus as patients have them: 5 to 40 cm² wherever the sensors can see it, often with slowing or spread.</summary>
    public SickFocus DrawFocus(SeededRandom random) => PatientMix.DrawFocal(this, random);

    /// <summary>A discharge of both hemispheres, most often frontal, and up to a third weaker on one side.</summary>
    public SickFocus DrawGeneralized(SeededRandom random) => PatientMix.DrawGeneralized(this, random);

    /// <summary>A focal seizure that starts at 3.5 to 12 Hz in a patch like that of <see cref="DrawFocus"/>.</summary>
    public SimulatedSeizure DrawSeizure(Interval span, SeededRandom random) =>
        PatientMix.DrawSeizure(this, span, random);

    /// <summary>
    /// Adds the foci to a background whose channels are all or some of the model's, matched by label or by electrode. The
    /// result keeps the background's channels and marks. One too long for memory reads the background as it is read.
    /// </summary>
    public SickRecording AddTo(Recording background, IReadOnlyList<SickFocus> foci, int seed = 0)
    {
        var activity = new SickActivity(Model.Head, background);
        SickTruth[] truths = activity.AddFoci(foci, new SeededRandom(seed));
        return new(activity.ToRecording(), truths);
    }

    /// <summary>Adds seizures to a background, as <see cref="AddTo"/> adds foci.</summary>
    public Recording AddSeizures(Recording background, IReadOnlyList<SimulatedSeizure> seizures, int seed = 0)
    {
        var activity = new SickActivity(Model.Head, background);
        activity.AddSeizures(seizures, new SeededRandom(seed));
        return activity.ToRecording();
    }

    internal SickPatch PatchAround(int seed, double areaCm2, SeededRandom random)
    {
        Require.InRange(areaCm2, 0.01, 200, "The area of a patch in cm²");
        return Assemble(surface.Grow(seed, areaCm2, vertex => usable[vertex]), random);
    }

    /// <summary>Not the wall between the hemispheres, where the surface crosses the corpus callosum and the nuclei.</summary>
    private bool IsCortex(int vertex)
    {
        Point<Head> place = surface.Positions[vertex];
        if (!Model.Allows(place))
        {
            return false;
        }

        if (Model.Head.Anatomy!.Atlas is not IAtlas atlas)
        {
            return true;
        }

        Vec3 slack = AtlasSlack * surface.Normals[vertex];
        Point<Head>[] probes = [place, place + slack, place + -slack];
        return probes.Select(Model.Head.HeadToMri!.Apply).Any(atlas.IsCorticalAt);
    }

    private Point<Mni> ToMni(Point<Head> point) =>
        Model.Head.ToMni(point)
        ?? throw new InputException("This head has no atlas to tell its hemispheres by. Use --head template.");

    /// <param name="vertices">From the middle outward.</param>
    private SickPatch Assemble(List<int> vertices, SeededRandom random)
    {
        var unevenness = new Unevenness(random);
        Point<Head>[] hubs = new Point<Head>[SectorsOfPatch];
        double[] lags = new double[SectorsOfPatch];
        for (int sector = 0; sector < SectorsOfPatch; sector++)
        {
            hubs[sector] = surface.Positions[random.Pick(vertices)];
            lags[sector] = random.Uniform(-LongestSectorLag, LongestSectorLag);
        }

        List<Member> members = [];
        foreach ((int rank, int vertex) in vertices.Index())
        {
            Point<Head> place = surface.Positions[vertex];
            double taper = Math.Pow(RimStrength, (double)rank / vertices.Count);
            int sector = Enumerable.Range(0, SectorsOfPatch).MinBy(index => (hubs[index] - place).Norm);
            members.Add(new(vertex, taper * unevenness.At(place), lags[sector]));
        }

        double meanX = vertices.Average(vertex => ToMni(surface.Positions[vertex]).Offset.X);
        return Assemble(members, meanX < 0 ? Side.Left : Side.Right);
    }

    private SickPatch Assemble(List<Member> members, Side? side)
    {
        int[] vertices = [.. members.Select(member => member.Vertex)];
        ComputeFields(vertices);
        double density = Density / members.Average(member => member.Strength);
        List<PatchSector> sectors = [];
        foreach (IGrouping<double, Member> sector in members.GroupBy(member => member.LagSeconds))
        {
            var sum = new double[Model.Head.Sensors.Channels.Count];
            foreach (Member member in sector)
            {
                TensorPrimitives.MultiplyAdd<double>(fields[member.Vertex], density * member.Strength, sum, sum);
            }

            sectors.Add(new(sum, sector.Key));
        }

        CurrentElement[] currents =
        [
            .. members.Select(member => surface.Current(member.Vertex, density * member.Strength)),
        ];
        var source = new SimulatedSource(currents) { AreaCm2 = surface.AreaCm2(vertices) };
        Point<Head> centerOfMass = source.Position;
        Point<Head> middle = currents.MinBy(current => (current.Position - centerOfMass).Norm).Position;
        Sublobe? sublobe = Model.Head.ToMni(middle) is { } inTemplate ? Sublobes.At(inTemplate) : null;
        return new(source, vertices, sectors)
        {
            Side = side,
            Lobe = sublobe?.LobeName,
            Sublobe = sublobe?.Name,
        };
    }

    /// <summary>For a density of one. Two threads may compute the same vertex, and store the same field.</summary>
    private void ComputeFields(int[] vertices)
    {
        const int Batch = 512;
        foreach (int[] batch in vertices.Where(vertex => fields[vertex] is null).Chunk(Batch))
        {
            Matrix gain = Model.Gain([.. batch.Select(vertex => surface.Positions[vertex])]);
            foreach ((int index, int vertex) in batch.Index())
            {
                Vec3 moment = surface.Current(vertex, 1).Moment;
                var field = new double[gain.Rows];
                for (int row = 0; row < gain.Rows; row++)
                {
                    Span<double> axes = gain.Row(row).Slice(3 * index, 3);
                    field[row] = moment.Dot(new(axes[0], axes[1], axes[2]));
                }

                Volatile.Write(ref fields[vertex], field);
            }
        }
    }

    private readonly record struct Member(int Vertex, double Strength, double LagSeconds);
}
