using System.Runtime.CompilerServices;
using Foci.Anatomy;
using Foci.Forward;
using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Signals;

namespace Foci.Inverse.Discharges;

/// <summary>The field of every tile of a head's cortex. It is computed once for each forward model.</summary>
internal sealed class CorticalGain
{
    /// <summary>A tile has four rows in <see cref="Fields"/>: along its folds, and along x, y and z.</summary>
    public const int RowsPerTile = 4;

    /// <summary>A tile too near the skull for the model moves inward in steps, and is left out after the last.</summary>
    private const double InwardStep = 0.002;
    private const int MostInwardSteps = 4;

    private static readonly ConditionalWeakTable<IForwardModel, CorticalGain> Known = [];

    private readonly Lazy<FocalPatches> patches;
    private readonly Lazy<BilateralSheets> sheets;
    private readonly Wiring wiring;
    private readonly Matrix smoothShape;
    private readonly Dictionary<ChannelKind, double> smoothPower;

    private CorticalGain(IForwardModel model)
    {
        Head = model.Head;
        CortexTiles all = CortexTiles.On(model.Head);
        CortexTile[] moved = Workers.Map(all.Tiles.Count, tile => MovedInside(all.Tiles[tile], model));
        Cortex = (all with { Tiles = moved }).Where(tile => model.Allows(tile.Position));

        Matrix gain = model.Gain([.. Cortex.Tiles.Select(tile => tile.Position)]);
        Fields = FieldsByTile(gain.Transposed());
        wiring = Wiring.FromSensors(Head.Sensors);
        smoothShape = (1.0 / Math.Max(1, gain.Columns)) * gain.TimesTranspose(gain);
        smoothPower = wiring.Power(SensorSubspace.FromSensors(Head.Sensors).Project(gain));
        patches = new(() => new FocalPatches(this));
        sheets = new(() => new BilateralSheets(this));
    }

    public PlacedHead Head { get; }

    public CortexTiles Cortex { get; }

    /// <summary>Rows × channels, for a moment of 1 A·m in each m² of the tile.</summary>
    public Matrix Fields { get; }

    public FocalPatches Patches => patches.Value;

    public BilateralSheets Sheets => sheets.Value;

    public static CorticalGain For(IForwardModel model) => Known.GetValue(model, unknown => new(unknown));

    /// <summary>
    /// The covariance, over all channels, of what the model gets wrong in these data. It grows with the signal. Its
    /// smooth part is shaped like the fields of the whole cortex.
    /// </summary>
    /// <param name="signal">Channels × samples, referenced as the analysis is.</param>
    public Matrix ErrorCovariance(Matrix signal, PlaceSettings settings)
    {
        Dictionary<ChannelKind, double> power = wiring.Power(signal);
        Matrix covariance = wiring.Covariance(kind => power[kind] * settings.SensorError * settings.SensorError);
        IReadOnlyList<Channel> channels = Head.Sensors.Channels;
        double SmoothScale(Channel channel) =>
            smoothPower.GetValueOrDefault(channel.Kind) > 0
                ? settings.SmoothError * Math.Sqrt(power[channel.Kind] / smoothPower[channel.Kind])
                : 0;
        double[] scales = [.. channels.Select(SmoothScale)];
        for (int row = 0; row < channels.Count; row++)
        {
            for (int column = 0; column < channels.Count; column++)
            {
                // The skull spoils EEG and spares MEG, so their errors are unrelated.
                if (channels[row].IsMeg == channels[column].IsMeg)
                {
                    covariance[row, column] += scales[row] * scales[column] * smoothShape[row, column];
                }
            }
        }

        return covariance;
    }

    private static CortexTile MovedInside(CortexTile tile, IForwardModel model)
    {
        Vec3 step = InwardStep * (model.Head.Sphere.Center - tile.Position).Unit;
        for (int steps = 0; steps < MostInwardSteps && !model.Allows(tile.Position); steps++)
        {
            tile = tile with { Position = tile.Position + step };
        }

        return tile;
    }

    /// <param name="gain">3·tiles × channels.</param>
    private Matrix FieldsByTile(Matrix gain) =>
        Matrix.From(RowsPerTile * Cortex.Tiles.Count, gain.Columns, (row, channel) =>
        {
            (int index, int part) = Math.DivRem(row, RowsPerTile);
            CortexTile tile = Cortex.Tiles[index];
            int x = 3 * index;
            var field = new Vec3(gain[x, channel], gain[x + 1, channel], gain[x + 2, channel]);
            return part == 0 ? field.Dot(tile.Facing) : tile.Area * field[part - 1];
        });
}
