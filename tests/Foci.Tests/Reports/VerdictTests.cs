using Foci.Validation;

namespace Foci.Tests.Reports;

public class VerdictTests
{
    [Theory]
    [InlineData(20, 25, "Reproduced")]
    [InlineData(20, 15, "Reproduced")]
    [InlineData(20, 14.9, "Better")]
    [InlineData(20, 25.1, "Worse")]
    [InlineData(40, 50, "Reproduced")]
    [InlineData(0, 5, "Reproduced")]
    [InlineData(20, double.NaN, "Worse")]
    public void AnErrorIsJudgedOnBothSidesByTheWiderAllowance(double published, double ours, string verdict) =>
        Assert.Equal(verdict, $"{Tolerance.MeanDistance.Judge(published, ours)}");

    [Fact]
    public void OnlyAFigureWithAGoodSideCanBeBetter()
    {
        Assert.Equal(Verdict.Better, Tolerance.Successes.Judge(50, 61));
        Assert.Equal(Verdict.Worse, Tolerance.Successes.Judge(50, 39));
        Assert.Equal(Verdict.Worse, Tolerance.Size.Judge(100, 70));
        Assert.Equal(Verdict.Worse, Tolerance.Size.Judge(100, 130));
    }

    /// <summary>The exact 95% intervals of 3 and of 17 in 200 just miss 5%, and those of 4 and 16 hold it.</summary>
    [Theory]
    [InlineData(3, "Better")]
    [InlineData(4, "Reproduced")]
    [InlineData(16, "Reproduced")]
    [InlineData(17, "Worse")]
    public void ARateIsReproducedWhereItsIntervalHoldsThePromise(int count, string verdict)
    {
        var rate = new Rate(count, 200);
        Assert.Equal(verdict, $"{Compare.ErrorRate("", 0.05, rate).Verdict}");
        Assert.Equal(verdict == "Reproduced", rate.Low < 0.05 && 0.05 < rate.High);
    }

    [Fact]
    public void TheTallyCountsEachVerdictAndLeavesOurOwnFindingsOut()
    {
        StudyRow[] rows =
        [
            Compare.Figures("Near", 10, 12, Tolerance.PeakDistance),
            Compare.Figures("Nearer", 30, 2, Tolerance.PeakDistance),
            Compare.Claim("Found", "both", "one", "both", isMet: false),
            Compare.NotComparable("F", "153", "40", "another window"),
            new("Our own", "", "3"),
        ];
        var study = new StudyResult("toy", "A toy", [new("Rows", "", rows)]);
        Assert.Equal(
            "4 published figures: 1 reproduced, 1 better, 1 worse, 1 not comparable. Seed 0.",
            StudyText.Tally([study], new())
        );
        Assert.Matches(@"\| Nearer +\| 30 +\| 2 +\| ±10 mm +\| better +\|", StudyText.Markdown(study));
    }
}
