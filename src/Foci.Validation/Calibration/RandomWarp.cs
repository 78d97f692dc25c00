using Foci.Anatomy;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Validation.Calibration;

/// <summary>Stretches each axis and adds smooth waves, which also thicken and thin the skull and the scalp.</summary>
internal sealed class RandomWarp
{
    private const double LargestStretch = 0.06;
    private const int Waves = 4;

    // In metres: the standard deviation of a wave's shift along each axis, and its length.
    private const double WaveShift = 0.002;
    private const double WaveLength = 0.15;

    private readonly Vec3 stretch;
    private readonly Wave[] waves = new Wave[Waves];

    public RandomWarp(SeededRandom random)
    {
        double Stretch() => random.Uniform(-LargestStretch, LargestStretch);
        stretch = new(Stretch(), Stretch(), Stretch());
        for (int index = 0; index < Waves; index++)
        {
            Vec3 direction = OtherHead.Gaussian(random).Unit;
            double phase = random.Uniform(0, 2 * Math.PI);
            Vec3 shift = WaveShift * OtherHead.Gaussian(random);
            waves[index] = new(2 * Math.PI / WaveLength * direction, phase, shift);
        }
    }

    public Point<Head> Move(Point<Head> point)
    {
        Vec3 at = point.Offset;
        var shift = new Vec3(stretch.X * at.X, stretch.Y * at.Y, stretch.Z * at.Z);
        foreach (Wave wave in waves)
        {
            shift += Math.Sin(wave.RadiansPerMeter.Dot(at) + wave.Phase) * wave.Shift;
        }

        return point + shift;
    }

    /// <summary>The head with its three surfaces and its electrodes moved.</summary>
    public PlacedHead Deform(PlacedHead head)
    {
        Transform<Head, Mri> toMri = head.HeadToMri!;
        Transform<Mri, Head> toHead = toMri.Inverse();
        Point<Mri> MoveVertex(Point<Mri> vertex) => toMri.Apply(Move(toHead.Apply(vertex)));
        Mesh<Mri> MoveSurface(Mesh<Mri> mesh) => new([.. mesh.Vertices.Select(MoveVertex)], mesh.Triangles);

        HeadAnatomy anatomy = head.Anatomy!;
        var deformed = new HeadAnatomy("deformed", MoveSurface(anatomy.InnerSkull))
        {
            OuterSkull = MoveSurface(anatomy.OuterSkull!),
            Scalp = MoveSurface(anatomy.Scalp!),
        };
        Channel[] channels = OtherHead.MoveElectrodes(head.Sensors, Move);
        return head with { Anatomy = deformed, Sensors = head.Sensors with { Channels = channels } };
    }

    private sealed record Wave(Vec3 RadiansPerMeter, double Phase, Vec3 Shift);
}
