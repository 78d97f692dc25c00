namespace Foci.Tests.Manual;

/// <summary>A fenced block of the manual.</summary>
/// <param name="Page">From the repository's root, with forward slashes.</param>
/// <param name="Line">Of the block's first line in the page, from 1.</param>
internal sealed record CodeBlock(string Page, int Line, string[] Lines)
{
    private const string Fence = "```";

    public string Text => string.Join('\n', Lines);

    public static CodeBlock[] OnEveryPage(string language)
    {
        string[] files = Directory.GetFiles(Path.Combine(Shared.Repository, "docs"), "*.md");
        IEnumerable<string> pages = files.Select(file => $"docs/{Path.GetFileName(file)}").Order();
        return [.. pages.Prepend("README.md").SelectMany(page => On(page, language))];
    }

    public static IEnumerable<CodeBlock> On(string page, string language)
    {
        string[] lines = File.ReadAllLines(Path.Combine(Shared.Repository, page));
        for (int index = 0; index < lines.Length; index++)
        {
            if (lines[index] == Fence + language)
            {
                int first = index + 1;
                int end = Array.IndexOf(lines, Fence, first);
                yield return new(page, first + 1, lines[first..end]);
            }
        }
    }
}
