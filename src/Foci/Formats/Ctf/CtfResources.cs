using System.Buffers.Binary;
using Foci.Formats.Fif;
using Foci.Formats.Storage;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;

namespace Foci.Formats.Ctf;

/// <summary>The .res4 file of a CTF dataset: its rate and trials, its sensors, and the weights of its synthetic gradients. Big-endian.</summary>
internal sealed class CtfResources
{
    private const int FixedBytes = 1844;
    private const int NameBytes = 32;
    private const int WeightsBytes = 1992;
    private const int MostReferences = 50;
    private const int ReferenceNameBytes = 31;

    private readonly BinaryFile file;
    private readonly long weightsStart;

    public CtfResources(BinaryFile file)
    {
        this.file = file;
        var start = new BigEndian(
            file.Start(3).AsSpan().SequenceEqual("MEG"u8)
                ? file.Read(0, FixedBytes)
                : throw file.Damaged("it does not begin as a .res4 file does")
        );
        AveragedTrials = start.Int16(776);
        SamplesPerTrial = start.Int32(1288);
        TrialCount = start.Int16(1312);
        SamplesBeforeEvent = start.Int32(1316);
        StartClock = HeaderText.Field(start.Bytes.AsSpan(778, 255)) is var time
            ? HeaderText.Clock(time) ?? HeaderText.Clock($"{time}:00")
            : null;
        StartDate = HeaderDate.DayFirst(HeaderText.Field(start.Bytes.AsSpan(1033, 255)));
        RateHz = RecordingLimits.Rate(start.Double(1296), file.Path);
        int count = RecordingLimits.Channels(start.Int16(1292), file.Path);

        // A description and a list of filters, both of any length, lie before the sensors.
        long at = FixedBytes + (long)start.Int32(1836) + 2;
        for (int filters = new BigEndian(file.Read(at - 2, 2)).Int16(0); filters > 0; filters--)
        {
            at += 18 + (8 * new BigEndian(file.Read(at + 16, 2)).Int16(0));
        }

        Sensors =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => new CtfSensor(
                    HeaderText.Field(file.Read(at + (index * NameBytes), NameBytes)),
                    new(file.Read(at + (count * NameBytes) + (index * CtfSensor.Bytes), CtfSensor.Bytes))
                )),
        ];
        weightsStart = at + (count * (NameBytes + CtfSensor.Bytes));
    }

    public double RateHz { get; }

    public int SamplesPerTrial { get; }

    public int SamplesBeforeEvent { get; }

    public int TrialCount { get; }

    /// <summary>Zero unless the trials are averages.</summary>
    public int AveragedTrials { get; }

    public TimeSpan? StartClock { get; }

    public DateOnly? StartDate { get; }

    public CtfSensor[] Sensors { get; }

    public Compensation? ReadCompensation()
    {
        CtfSensor[] meg = [.. Sensors.Where(sensor => sensor.Kind == ChannelKind.Magnetometer)];
        int[] grades = [.. meg.Select(sensor => sensor.Grade).Distinct()];
        if (grades is [] or [0])
        {
            return null;
        }

        int grade = grades is [>= 1 and <= 3]
            ? grades[0]
            : throw new InputException(
                $"{file.Path} mixes gradient grades, or has one above 3. Save the dataset with one grade from 0 to 3."
            );
        Dictionary<string, (string Name, double Weight)[]> rows = ReadWeights(FifCompensation.CodeOf(grade));
        var references = Sensors
            .Where(sensor => sensor.Kind == ChannelKind.MegReference)
            .DistinctBy(sensor => sensor.Stem)
            .ToDictionary(sensor => sensor.Stem);
        if (
            !meg.All(sensor =>
                rows.GetValueOrDefault(sensor.Stem)?.All(entry => references.ContainsKey(entry.Name)) == true
            )
        )
        {
            throw new InputException(
                $"{file.Path} has MEG of gradient grade {grade} without its reference channels or their weights, so no field can be predicted for it. Save it again with the references."
            );
        }

        // The weights apply to flux, which is the field times a sensor's proper gain.
        CtfSensor[] used =
        [
            .. meg.SelectMany(sensor => rows[sensor.Stem]).Select(entry => references[entry.Name]).Distinct(),
        ];
        return new(
            grade,
            [.. meg.Select(sensor => sensor.Name)],
            [.. used.Select(sensor => sensor.Name)],
            Matrix.From(meg.Length, used.Length, (row, column) =>
                rows[meg[row].Stem].Where(entry => entry.Name == used[column].Stem).Sum(entry => entry.Weight)
                * used[column].ProperGain
                / meg[row].ProperGain
            )
        );
    }

    private Dictionary<string, (string Name, double Weight)[]> ReadWeights(int code)
    {
        Dictionary<string, (string Name, double Weight)[]> rows = [];
        for (int index = 0, count = new BigEndian(file.Read(weightsStart, 2)).Int16(0); index < count; index++)
        {
            var entry = new BigEndian(file.Read(weightsStart + 2 + ((long)index * WeightsBytes), WeightsBytes));
            if (entry.Int32(NameBytes) == code)
            {
                string Stem(int start, int width) =>
                    CtfSensor.StemOf(HeaderText.Field(entry.Bytes.AsSpan(start, width)));
                rows[Stem(0, NameBytes)] =
                [
                    .. Enumerable
                        .Range(0, Math.Clamp((int)entry.Int16(40), 0, MostReferences))
                        .Select(place =>
                            (
                                Stem(42 + (place * ReferenceNameBytes), ReferenceNameBytes),
                                entry.Double(42 + (MostReferences * ReferenceNameBytes) + (8 * place))
                            )
                        ),
                ];
            }
        }

        return rows;
    }
}

internal readonly record struct BigEndian(byte[] Bytes)
{
    public short Int16(int at) => BinaryPrimitives.ReadInt16BigEndian(Bytes.AsSpan(at));

    public int Int32(int at) => BinaryPrimitives.ReadInt32BigEndian(Bytes.AsSpan(at));

    public double Double(int at) => BinaryPrimitives.ReadDoubleBigEndian(Bytes.AsSpan(at));

    public Vec3 Vector(int at) => new(Double(at), Double(at + 8), Double(at + 16));
}
