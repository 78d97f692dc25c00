using Foci.Geometry;

namespace Foci.Forward;

/// <summary>A place, in a coil's own axes, at which the field along its normal is sampled.</summary>
internal readonly record struct CoilSample(Vec3 Offset, double Weight);

/// <summary>
/// Integration rules for MEG sensors, from the makers' dimensions in millimetres. Four points a loop integrate a cubic
/// exactly, which leaves about 0.1% of the field of a source 25 mm away.
/// </summary>
internal static class CoilShapes
{
    /// <summary>Null for a type that is not known.</summary>
    public static CoilSample[]? ForType(int type) =>
        type switch
        {
            // Neuromag, Elekta, MEGIN. The loops of a Vectorview chip lie 0.3 mm above its stated centre.
            2 => Planar(baseline: 16.55, width: 9.8, height: 26.6),
            >= 3011 and <= 3015 => Shifted(Planar(baseline: 16.7, width: 8.5, height: 23.3), z: 0.3),
            >= 3021 and <= 3023 => Shifted(Square(25.8), z: 0.3),
            3024 => Shifted(Square(21), z: 0.3),
            3025 => Shifted(Square(28), z: 0.3),

            // Ideal sensors, and optically pumped magnetometers (QuSpin, FieldLine, Kernel), whose cells are 2 mm at most.
            2000 or 8001 or 8002 or 8101 or 8201 => [new(default, 1)],
            2001 => Axial([new(default, 1)], 50),

            // 4D Neuroimaging Magnes.
            4001 => Disc(23),
            4002 => Axial(Disc(18), 50),
            4003 => Disc(30),
            4004 => Axial(Disc(80), 135),
            4005 => SideBySide(Disc(80), 135),

            // CTF.
            5001 => Axial(Disc(18), 50),
            5002 => Disc(16),
            5003 => Axial(Disc(34.4), 78.6),
            5004 => SideBySide(Disc(34.4), 78.6),

            // KIT, Yokogawa, Ricoh.
            6001 => Axial(Disc(15.5), 50),
            6002 => Disc(15.5),

            // Tristan BabySQUID, BabyMEG and Artemis 123.
            7001 => Axial(Disc(6), 50),
            7002 => Disc(10),
            7003 or 7004 => Disc(20),
            7501 => Axial(Disc(14.86), 57.4),
            7502 => Disc(14.85),
            7503 => Axial(Disc(14.86), 30),

            // KRISS and Compumedics.
            9001 => Axial(Disc(20), 50),
            9101 => Axial(Disc(20.5), 50),
            9102 => Axial(Disc(16.6), 47),
            _ => null,
        };

    private static CoilSample[] Disc(double diameter) => Corners(diameter / 4, diameter / 4);

    private static CoilSample[] Square(double side) => Corners(side / Math.Sqrt(12), side / Math.Sqrt(12));

    // Two opposed rectangles, in T/m. Only the odd part of the field counts, so one abscissa a loop matches x and x³.
    private static CoilSample[] Planar(double baseline, double width, double height) =>
        [
            .. Corners(Math.Sqrt((baseline * baseline) + (width * width)) / 2, height / Math.Sqrt(12))
                .Select(sample => sample with { Weight = sample.Weight / sample.Offset.X }),
        ];

    private static CoilSample[] Axial(CoilSample[] loop, double baseline) =>
        [.. loop, .. Opposed(Shifted(loop, z: baseline))];

    private static CoilSample[] SideBySide(CoilSample[] loop, double baseline) =>
        [.. Shifted(loop, x: baseline / 2), .. Opposed(Shifted(loop, x: -baseline / 2))];

    private static CoilSample[] Corners(double x, double y) =>
        [
            .. Enumerable
                .Range(0, 4)
                .Select(corner => new CoilSample(
                    new Vec3(corner < 2 ? x : -x, corner % 2 == 0 ? y : -y, 0) / 1000,
                    0.25
                )),
        ];

    private static CoilSample[] Shifted(CoilSample[] loop, double x = 0, double z = 0) =>
        Array.ConvertAll(loop, sample => sample with { Offset = sample.Offset + (new Vec3(x, 0, z) / 1000) });

    private static CoilSample[] Opposed(CoilSample[] loop) =>
        Array.ConvertAll(loop, sample => sample with { Weight = -sample.Weight });
}
