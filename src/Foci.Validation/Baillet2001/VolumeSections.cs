using Foci.Forward;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Inverse.Linear;
using static System.FormattableString;
using static Foci.Validation.Baillet2001.BailletStudy;
using static Foci.Validation.Baillet2001.SkullPhantom;

namespace Foci.Validation.Baillet2001;

/// <summary>Sections 3.1 and 3.2.2: the methods that search the whole of the sphere.</summary>
internal sealed class VolumeSections(SkullPhantom phantom, LeadField volume)
{
    /// <summary>A source counts as found by the nearest of this many of the image's highest peaks.</summary>
    private const int Peaks = 5;

    /// <summary>Two moments within this factor are of "equivalent magnitude".</summary>
    private const double Equivalent = 2;

    private static readonly MethodOptions Fixed = new() { DipoleModel = DipoleModel.Fixed };

    public StudySection Dipoles()
    {
        EstimatedSource[] fits = EachDipole(dipole => new DipoleFit(Fixed).Solve(AroundThePeak(dipole)).Sources[0]);
        double[] errors = EachDipole(dipole => phantom.MissMm(fits[dipole].Position, dipole));
        StudyRow[] rows =
        [
            Means("Error (mm)", [11.9, 12.8, 13.4, 19.4, 6.7, 10.6], errors, Tolerance.MeanDistance),
            new("Residual, eq. 1 (%)", "", Listed([.. fits.Select(Residual)], fits.Average(Residual))),
            .. SecondDipole(fits[S1]),
        ];
        string method =
            "The fit minimizes the residual alone, where the paper's expert also weighted other criteria. Lists run from S1 to S6. "
            + "A second dipole is then fitted to S1 alone, where it can explain only the model's error.";
        return new("Dipole fit in the sphere (table 2 and figure 4)", method, rows);
    }

    public StudySection Loreta()
    {
        double[] errors = EachDipole(dipole => phantom.MissMm(LoretaPeaks(phantom.Single(volume, dipole))[0], dipole));
        Point<Head>[] peaks = LoretaPeaks(phantom.Pair(volume));
        double Nearest(int dipole) => peaks.Min(peak => phantom.MissMm(peak, dipole));
        return new(
            "LORETA in the sphere (table 3)",
            $"One dipole's error is that of the image's maximum. With two, each has the nearest of the image's {Peaks} highest local maxima.",
            [
                Means("Error (mm)", [40, double.NaN, 34, 19, 21, 20], errors, Tolerance.MeanDistance),
                Means("S1 and S5 together (mm)", [40, 21], [Nearest(S1), Nearest(S5)], Tolerance.MeanDistance),
            ]
        );
    }

    private static T[] EachDipole<T>(Func<int, T> measure) =>
        [.. Enumerable.Range(0, SkullPhantom.Dipoles).Select(measure)];

    private static double Residual(EstimatedSource source) => 100 * Math.Sqrt(1 - source.GoodnessOfFit);

    private Point<Head>[] LoretaPeaks(InverseProblem problem)
    {
        IReadOnlyList<double> map = new Loreta().Solve(problem.Slice(PeakSample, 1)).Map!;
        return [.. volume.Sources.LocalMaxima(map).Take(Peaks).Select(point => volume.Sources.Points[point])];
    }

    /// <summary>The paper's 50 ms.</summary>
    private InverseProblem AroundThePeak(int dipole) => phantom.Single(volume, dipole).Slice(0, 2 * PeakSample);

    private IEnumerable<StudyRow> SecondDipole(EstimatedSource alone)
    {
        SourceEstimate both = new MultiDipoleFit(Fixed with { MaxSources = 2 }).Solve(AroundThePeak(S1));
        EstimatedSource[] nearestFirst = [.. both.Sources.OrderBy(source => phantom.MissMm(source.Position, S1))];
        EstimatedSource first = nearestFirst[0];
        EstimatedSource spurious = nearestFirst[1];
        double ratio = spurious.PeakMoment.Norm / first.PeakMoment.Norm;
        double left = Residual(first) / Residual(alone);
        yield return Compare.Figures(
            "S1 with two dipoles: residual over that with one",
            13 / 29.2,
            left,
            Tolerance.Size,
            "F2"
        );
        yield return Compare.Claim(
            "The spurious dipole's moment over the other's",
            "equivalent",
            Invariant($"{ratio:F2}, {phantom.MissMm(spurious.Position, S1):F0} mm from S1"),
            Invariant($"a factor of {Equivalent}"),
            ratio is >= 1 / Equivalent and <= Equivalent
        );
    }
}
