using Foci.Inverse.Scan;

namespace Foci.Validation.Benar2005;

internal static class BenarPlots
{
    private const int Bins = 40;

    public static StudyPlot[] Draw(BenarCase data, DipoleMaps maps) =>
        [.. maps.Orders.Select(Null), Courses(data, maps)];

    private static StudyPlot Courses(BenarCase data, DipoleMaps maps)
    {
        StudySeries Series(string name, double[] course)
        {
            double peak = course.Max(Math.Abs);
            return new(name, [.. course.Select((value, sample) => (1000 * data.Problem.TimeOf(sample), value / peak))]);
        }

        StudySeries[] series =
        [
            .. data.Names.Select((name, source) => Series($"True {name} source", data.Courses.Row(source).ToArray())),
            .. maps.Sources.Select((source, index) => Series($"Fitted source {index + 1}", source.TimeCourse())),
        ];
        return new("Time courses (figs. 5 and 7)", "ms", "Share of the peak", series);
    }

    private static StudyPlot Null(OrderMap map)
    {
        BootstrapNull distribution = map.Null!;
        double width = distribution.Draws[^5] / Bins;
        double Drawn(double f) => Rate.Among(distribution.Draws, draw => draw >= f).Share;
        StudySeries Density(string name, Func<double, double> tail)
        {
            double InBin(int bin) => (tail(bin * width) - tail((bin + 1) * width)) / width;
            return new(name, [.. Enumerable.Range(0, Bins).Select(bin => ((bin + 0.5) * width, InBin(bin)))]);
        }

        StudySeries[] series =
        [
            Density("Bootstrap", Drawn) with
            {
                Joined = false,
            },
            Density("Fitted", distribution.Fitted.Tail),
            Density("White noise", distribution.Theoretical.Tail),
        ];
        return new($"F of order {map.Order} under the null hypothesis (fig. 3)", "F", "Density", series);
    }
}
