using System.CommandLine;

namespace Foci.Cli;

/// <summary>The option that lays other evidence over the head.</summary>
internal sealed class OverlayArguments
{
    private readonly Option<string[]> overlays = OptionText.Create<string[]>(
        "--overlay",
        "NAME=FILE",
        "Show a lesion, resection, PET or SPECT image, and give each source's distance to a mask. In the MRI's frame, or MNI for the template. Repeatable."
    );

    public void AddTo(Command command) => command.Options.Add(overlays);

    /// <summary>The path of each image, by its name.</summary>
    public Dictionary<string, string> Read(Invocation call)
    {
        var files = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (string text in call.Get(overlays) ?? [])
        {
            if (text.Split('=', 2) is not [string name, [_, ..] path] || string.IsNullOrWhiteSpace(name))
            {
                throw new InputException($"--overlay is '{text}'. Give it as NAME=FILE, such as lesion=mask.nii.gz.");
            }

            if (!files.TryAdd(name.Trim(), WithHomeFolder(path)))
            {
                throw new InputException($"Two overlays are called '{name}'. Give each its own name.");
            }
        }

        return files;
    }

    /// <summary>Not every shell expands a tilde that follows an equals sign.</summary>
    private static string WithHomeFolder(string path) =>
        path.StartsWith("~/", StringComparison.Ordinal)
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), path[2..])
            : path;
}
