using System.Text.Encodings.Web;
using System.Text.Json;
using Foci.Reports;
using Foci.Reports.Figures;
using Foci.Reports.Html;

namespace Foci.Validation;

/// <summary>What <c>foci validate --out</c> holds: a page with the tables and plots, and the same as JSON.</summary>
internal static class ValidationFiles
{
    public const string PageName = "validation.html";
    public const string DataName = "validation.json";
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(
        string folder,
        IReadOnlyList<StudyResult> studies,
        StudyOptions options,
        IReadOnlyList<string> warnings
    )
    {
        var page = new
        {
            Tally = StudyText.Tally(studies, options),
            Warnings = warnings,
            Studies = studies.Select(PageOf).ToArray(),
        };
        var data = new
        {
            ResultJson.Version,
            options.Quick,
            options.Seed,
            options.Runs,
            Warnings = warnings,
            Studies = studies.Select(DataOf),
        };
        File.WriteAllText(Path.Combine(folder, PageName), Page.Render("validation", "Foci validation", page));
        File.WriteAllText(Path.Combine(folder, DataName), JsonSerializer.Serialize(data, Readable));
    }

    private static object PageOf(StudyResult study) =>
        new
        {
            study.Name,
            study.Title,
            Parts = study.Sections.Select(PartOf).ToArray(),
        };

    private static object DataOf(StudyResult study) =>
        new
        {
            study.Name,
            study.Title,
            Sections = study.Sections.Select(DataOf),
        };

    private static object DataOf(StudySection section) =>
        new
        {
            section.Title,
            section.Method,
            section.Rows,
            Plots = section.Plots.Select(DataOf),
        };

    private static object DataOf(StudyPlot plot) =>
        new
        {
            plot.Title,
            plot.XLabel,
            plot.YLabel,
            Series = plot.Series.Select(series => new
            {
                series.Name,
                Points = series
                    .Points.Where(point => double.IsFinite(point.X + point.Y))
                    .Select(point => (double[])[point.X, point.Y]),
            }),
        };

    private static Part PartOf(StudySection section) =>
        new(section.Title, section.Method)
        {
            Table = StudyText.TableOf(section),
            Pictures = [.. section.Plots.Select(PictureOf)],
        };

    private static Picture PictureOf(StudyPlot plot)
    {
        static Series Colored(StudySeries series, int index) =>
            new(series.Name, series.Points, Palette.Category(index)) { Joined = series.Joined };

        var figure = new Plot(plot.Title, plot.XLabel, plot.YLabel, [.. plot.Series.Select(Colored)]);
        return new(figure.Draw(), plot.Title);
    }
}
