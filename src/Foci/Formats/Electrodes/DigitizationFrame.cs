using Foci.Geometry;
using Foci.Recordings;
using static System.FormattableString;

namespace Foci.Formats.Electrodes;

/// <summary>The frame of an electrode file, which is often neither stated nor what its format prescribes.</summary>
internal readonly struct DigitizationFrame : IFrame
{
    /// <summary>Positions given as directions are put on a head of this radius, as in MNE.</summary>
    private const double IdealRadius = 0.095;

    // In metres, on a head: the electrodes' median distance from their middle, ear to ear, and ears to nasion.
    private const double SmallestCap = 0.04;
    private const double LargestCap = 0.14;
    private const double NarrowestHead = 0.05;
    private const double WidestHead = 0.25;
    private const double NearestNasion = 0.03;
    private const double FarthestNasion = 0.18;

    // Two frames agree if the cosines between their axes to the right, and to the front, are over these.
    private const double SameRight = 0.9;
    private const double SameFront = 0.75;

    // Names show the axes if there are enough, their ideal directions fill space, and the fit leaves a small share.
    private const int FewestKnownNames = 6;
    private const double LeastSpread = 0.002;
    private const double LargestMisfit = 0.4;

    private static readonly (string Name, double Meters)[] Units = [("m", 1), ("cm", 0.01), ("mm", 0.001)];

    /// <summary>From the file's numbers to metres in the head frame.</summary>
    public static Transform<DigitizationFrame, Head> ToHead(Digitization file, string name, RunLog? log)
    {
        NamedPoint[] electrodes = [.. file.Electrodes];
        double scale = Scale(electrodes, file.MetersPerUnit, name, log);
        var scaling = new Transform<DigitizationFrame, DigitizationFrame>(
            scale * Vec3.UnitX,
            scale * Vec3.UnitY,
            scale * Vec3.UnitZ,
            default
        );
        Transform<Head, DigitizationFrame>? byNames = AxesByNames(electrodes, name, log);
        if (byNames?.Determinant < 0)
        {
            throw new InputException(
                $"The electrodes of {name} are a mirror image of a head: by their names, left and right are swapped. Negate one coordinate, or check the order of the columns."
            );
        }

        Transform<Head, DigitizationFrame> axes = file.Landmarks is (Vec3 nasion, Vec3 left, Vec3 right)
            ? ByLandmarks(
                new(new(scale * nasion), new(scale * left), new(scale * right)),
                scale * Middle(electrodes),
                name
            )
            : ByConvention(file.NoseOnX, byNames, name, log);
        return byNames is null || Agree(axes, byNames)
            ? scaling.Then(axes.Inverse())
            : throw new InputException(
                $"The landmarks of {name} contradict its electrodes' names about where the nose is. Check which points are the nasion, LPA and RPA."
            );
    }

    private static Vec3 Middle(NamedPoint[] points) =>
        points.Aggregate(default(Vec3), (sum, point) => sum + point.Position) / points.Length;

    private static double Scale(NamedPoint[] electrodes, double? stated, string name, RunLog? log)
    {
        Vec3 middle = Middle(electrodes);
        double size = electrodes
            .Select(point => (point.Position - middle).Norm)
            .Order()
            .ElementAt(electrodes.Length / 2);
        bool Fits(double meters) => size * meters is >= SmallestCap and <= LargestCap;
        if (stated is { } unit && Fits(unit))
        {
            return unit;
        }

        // EEGLAB scales real heads to a radius of about one, too.
        if (size is > 0.5 and < 1.3)
        {
            double radius = electrodes.Average(point => point.Position.Norm);
            return IdealRadius / (radius is > 0.7 and < 1.3 ? radius : 1);
        }

        (string? found, double scale) = Units.FirstOrDefault(unit => Fits(unit.Meters));
        if (found is null)
        {
            throw new InputException(
                Invariant(
                    $"The electrodes of {name} lie about {size:G3} from their middle, which fits no head in m, cm or mm. Convert them to one of these."
                )
            );
        }

        if (stated is not null)
        {
            log?.Warn($"The unit that {name} states gives an impossible head. Its positions were read as {found}.");
        }

        return scale;
    }

    private static Transform<Head, DigitizationFrame> ByLandmarks(
        Fiducials<DigitizationFrame> landmarks,
        Vec3 middle,
        string name
    )
    {
        Transform<Head, DigitizationFrame> axes = landmarks.FromHead();
        double width = (landmarks.Right - landmarks.Left).Norm;
        double toNasion = (landmarks.Nasion.Offset - axes.Origin).Norm;
        bool isHeadSized =
            width is > NarrowestHead and < WidestHead && toNasion is > NearestNasion and < FarthestNasion;
        if (!isHeadSized)
        {
            throw new InputException(
                $"The nasion, LPA and RPA of {name} do not lie as they do on a head. Check them and their unit, or remove them."
            );
        }

        return (middle - axes.Origin).Dot(axes.ZAxis) > 0
            ? axes
            : throw new InputException(
                $"The electrodes of {name} lie below its landmarks, so LPA and RPA are swapped or an axis is mirrored. Correct the file."
            );
    }

    private static Transform<Head, DigitizationFrame> ByConvention(
        bool noseOnX,
        Transform<Head, DigitizationFrame>? byNames,
        string name,
        RunLog? log
    )
    {
        Transform<Head, DigitizationFrame> usual = noseOnX
            ? new(-Vec3.UnitY, Vec3.UnitX, Vec3.UnitZ, default)
            : Transform.Identity<Head, DigitizationFrame>();
        if (byNames is null)
        {
            log?.Warn(
                $"{name} has no landmarks, and its names do not show where the nose is. It was taken to be on +{(noseOnX ? 'X' : 'Y')}; check the electrodes in the report."
            );
        }

        if (byNames is null || Agree(usual, byNames))
        {
            return usual;
        }

        log?.Warn(
            $"By their names, the electrodes of {name} do not have the nose on +{(noseOnX ? 'X' : 'Y')} and the vertex on +Z. They were turned so that odd numbers are left and Fp is in front."
        );
        static Vec3 Nearest(Vec3 axis) => new(Math.Round(axis.X), Math.Round(axis.Y), Math.Round(axis.Z));
        var quarterTurns = new Transform<Head, DigitizationFrame>(
            Nearest(byNames.XAxis),
            Nearest(byNames.YAxis),
            Nearest(byNames.ZAxis),
            default
        );
        return
            quarterTurns.XAxis.Norm * quarterTurns.YAxis.Norm * quarterTurns.ZAxis.Norm == 1
            && quarterTurns.Determinant == 1
            ? quarterTurns
            : byNames;
    }

    private static bool Agree(Transform<Head, DigitizationFrame> a, Transform<Head, DigitizationFrame> b) =>
        a.XAxis.Dot(b.XAxis) > SameRight && a.YAxis.Dot(b.YAxis) > SameFront;

    /// <summary>Right, front and up, from a linear fit of the positions to those that their 10-05 names imply. Null where the names say too little.</summary>
    private static Transform<Head, DigitizationFrame>? AxesByNames(NamedPoint[] electrodes, string name, RunLog? log)
    {
        NamedPoint[] known = [.. electrodes.Where(point => ElectrodeNames.SiteOf(point.Name) is not null)];
        if (known.Length < FewestKnownNames || ElectrodeNames.AreWireNumbers(electrodes.Select(point => point.Name)))
        {
            return null;
        }

        NamedPoint[] ideal =
        [
            .. known.Select(point =>
                point with
                {
                    Position = RoughDirection(ElectrodeNames.SiteOf(point.Name)!.Value),
                }
            ),
        ];
        static Vec3[] Centered(NamedPoint[] points)
        {
            Vec3 middle = Middle(points);
            return Array.ConvertAll(points, point => point.Position - middle);
        }
        Vec3[] from = Centered(ideal);
        Vec3[] to = Centered(known);
        Transform<Head, T> Moments<T>(Vec3[] of)
            where T : IFrame
        {
            Vec3 Along(int axis) =>
                from.Zip(of).Aggregate(default(Vec3), (sum, pair) => sum + (pair.First[axis] * pair.Second))
                / from.Length;
            return new(Along(0), Along(1), Along(2), default);
        }

        if (Moments<Head>(from).Determinant < LeastSpread)
        {
            return null;
        }

        Transform<Head, DigitizationFrame> fit = Moments<Head>(from).Inverse().Then(Moments<DigitizationFrame>(to));
        double misfit = from.Zip(to, (expected, found) => (fit.Apply(expected) - found).Norm).Sum();
        if (misfit > LargestMisfit * to.Sum(point => point.Norm))
        {
            log?.Warn(
                $"The electrodes of {name} are not where their 10-20 names say. Check that names and positions belong together."
            );
            return null;
        }

        Vec3 right = fit.XAxis.Unit;
        Vec3 front = (fit.YAxis - (fit.YAxis.Dot(right) * right)).Unit;
        return new(right, front, Math.Sign(fit.Determinant) * right.Cross(front), default);
    }

    private static Vec3 RoughDirection(ElectrodeSite site)
    {
        Vec3 midline = Digitization.FromAngles(2.25 * (50 - site.Row), 90);
        Vec3 ring = Digitization.FromAngles(
            22.5 * Math.Max(4, Math.Abs(site.Column)),
            90 - (Math.Sign(site.Column) * 1.8 * site.Row)
        );
        double outward = Math.Min(1, Math.Abs(site.Column) / 4);
        return (((1 - outward) * midline) + (outward * ring)).Unit;
    }
}
