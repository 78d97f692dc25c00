using System.Text.RegularExpressions;
using Foci.Reports.Stored;

namespace Foci.Tests.Manual;

/// <summary>A folder in which the commands of the walk-through have been typed as they stand.</summary>
public sealed class FollowedWalkthrough : IDisposable
{
    internal const string Page = "docs/walkthrough.md";
    private readonly Lazy<string> printed;

    public FollowedWalkthrough() => printed = new(FollowPage);

    internal TempFolder Folder { get; } = new();

    /// <summary>Runs the page's commands on the first call, and gives what they printed.</summary>
    internal string Follow() => printed.Value;

    internal string Type(CodeBlock commands)
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "Foci.Cli.dll");
        string script = $$"""foci() { dotnet "$0" "$@"; }; {{commands.Text}}""";
        return Programs.RunIn(Folder.Root, "bash", "-ec", script, tool).Succeeded().Out;
    }

    public void Dispose() => Folder.Dispose();

    private string FollowPage()
    {
        string output = "";
        foreach (CodeBlock commands in CodeBlock.On(Page, "sh"))
        {
            if (commands.Text.Contains("reviewed-spikes.tsv", StringComparison.Ordinal))
            {
                UntickTheLastEvent();
            }

            output += Type(commands);
        }

        return output;
    }

    /// <summary>Stands in for the review in a browser.</summary>
    private void UntickTheLastEvent()
    {
        string[] rows = File.ReadAllLines(Folder["first/spikes.tsv"]);
        File.WriteAllLines(Folder["reviewed-spikes.tsv"], rows[..^1]);
    }
}

/// <summary>The walk-through, and the Python page that continues it.</summary>
public sealed class WalkthroughTests(FollowedWalkthrough walkthrough) : IClassFixture<FollowedWalkthrough>
{
    private const string PythonPage = "docs/python.md";

    [FactNeeding(default, "bash")]
    public void TheCommandsPrintWhatThePageShows()
    {
        string[] printed = walkthrough.Follow().Split('\n');
        string[] shown = [.. CodeBlock.On(FollowedWalkthrough.Page, "text").SelectMany(block => block.Lines)];

        Assert.NotEmpty(shown);
        Assert.All(shown, line => Assert.Contains(line, printed));
    }

    [FactNeeding(default, "bash")]
    public void TheReviewedListGivesTheFilesToHandOn()
    {
        Assert.Contains("Marked discharges: left", walkthrough.Follow(), StringComparison.Ordinal);

        int SpikesIn(string result) => StoredResult.Read(walkthrough.Folder[result]).Foci[0].SpikeTimesSeconds.Count;
        Assert.Equal(SpikesIn("first") - 1, SpikesIn("reviewed"));
        Assert.True(File.Exists(walkthrough.Folder["reviewed/report.html"]));
        Assert.True(File.Exists(walkthrough.Folder["reviewed/spikes.edf"]));
    }

    [FactNeeding(Need.Python, "bash")]
    public void ThePythonPageReadsTheResultAndMneFindsTheSameSide()
    {
        walkthrough.Follow();
        walkthrough.Type(Assert.Single(CodeBlock.On(PythonPage, "sh")));
        string script = string.Join('\n', CodeBlock.On(PythonPage, "python").Select(block => block.Text));

        string printed = Programs.RunIn(walkthrough.Folder.Root, "/usr/bin/python3", "-c", script).Succeeded().Out;

        // All three places lie over 30 mm left of the midline.
        const string FarLeft = @"\[ *-[3-8]\d\.";
        Assert.Matches(
            new Regex("^focus-1 left .*temporal", RegexOptions.Multiline | RegexOptions.IgnoreCase),
            printed
        );
        Assert.Matches($"MNI {FarLeft}", printed);
        Assert.Matches($"mri {FarLeft}", printed);
        Assert.Matches($"head mm {FarLeft}", printed);
    }
}
