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
        string time = HeaderText.Field(start.Bytes.AsSpan(778, 255));
        StartClock = HeaderText.Clock(time) ?? HeaderText.Clock($"{time}:00");
        StartDate = HeaderDate.DayFirst(HeaderText.Field(start.Bytes.AsSpan(1033, 255)));
        RateHz = RecordingLimits.Rate(start.Double(1296), file.Path);
        int count = RecordingLimits.Channels(start.Int16(1292), file.Path);

        // A description and a list of filters, both of any length, lie before the sensors.
        long at = FixedBytes + (long)start.Int32(1836) + 2;
        for (int filters = Int16At(at - 2); filters > 0; filters--)
        {
            int parameters = Int16At(at + 16);
            at += 18 + (8 * parameters);
        }

        Sensors = new CtfSensor[count];
        long firstRecord = at + (count * NameBytes);
        for (int index = 0; index < count; index++)
        {
            byte[] name = file.Read(at + (index * NameBytes), NameBytes);
            byte[] record = file.Read(firstRecord + (index * CtfSensor.Bytes), CtfSensor.Bytes);
            Sensors[index] = new(HeaderText.Field(name), new(record));
        }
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
        bool HasWeights(CtfSensor sensor) =>
            rows.TryGetValue(sensor.Stem, out var row) && row.All(entry => references.ContainsKey(entry.Name));
        if (!meg.All(HasWeights))
        {
            throw new InputException(
                $"{file.Path} has MEG of gradient grade {grade} without its reference channels or their weights, so no field can be predicted for it. Save it again with the references."
            );
        }

        var entries = meg.SelectMany(sensor => rows[sensor.Stem]);
        CtfSensor[] used = [.. entries.Select(entry => references[entry.Name]).Distinct()];

        // The weights apply to flux, which is the field times a sensor's proper gain.
        double OnField(CtfSensor sensor, CtfSensor reference)
        {
            var own = rows[sensor.Stem].Where(entry => entry.Name == reference.Stem);
            return own.Sum(entry => entry.Weight) * reference.ProperGain / sensor.ProperGain;
        }

        var weights = Matrix.From(meg.Length, used.Length, (row, column) => OnField(meg[row], used[column]));
        return new(grade, [.. meg.Select(sensor => sensor.Name)], [.. used.Select(sensor => sensor.Name)], weights);
    }

    private short Int16At(long offset) => new BigEndian(file.Read(offset, 2)).Int16(0);

    private Dictionary<string, (string Name, double Weight)[]> ReadWeights(int code)
    {
        Dictionary<string, (string Name, double Weight)[]> rows = [];
        int count = Int16At(weightsStart);
        for (int index = 0; index < count; index++)
        {
            var entry = new BigEndian(file.Read(weightsStart + 2 + ((long)index * WeightsBytes), WeightsBytes));
            if (entry.Int32(NameBytes) == code)
            {
                string Stem(int start, int width) =>
                    CtfSensor.StemOf(HeaderText.Field(entry.Bytes.AsSpan(start, width)));
                (string Name, double Weight) Reference(int place)
                {
                    const int Names = 42;
                    const int Weights = Names + (MostReferences * ReferenceNameBytes);
                    string name = Stem(Names + (place * ReferenceNameBytes), ReferenceNameBytes);
                    return (name, entry.Double(Weights + (8 * place)));
                }

                int references = Math.Clamp((int)entry.Int16(40), 0, MostReferences);
                rows[Stem(0, NameBytes)] = [.. Enumerable.Range(0, references).Select(Reference)];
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
