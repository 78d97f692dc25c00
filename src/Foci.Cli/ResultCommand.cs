using System.CommandLine;
using Foci.Reports;
using Foci.Workflows;

namespace Foci.Cli;

/// <summary>A command that ends in a result folder and a summary of it.</summary>
internal abstract class ResultCommand : FociCommand
{
    private readonly Option<string?> folder;

    /// <param name="defaultFolder">In words, for the help.</param>
    protected ResultCommand(string name, string description, string defaultFolder, params string[] examples)
        : base(name, description, examples) =>
        Options.Add(
            folder = OptionText.Create<string?>("--out", "DIR", $"The result folder. Default: {defaultFolder}.")
        );

    public sealed override void Run(Invocation call)
    {
        string path = call.Get(folder) ?? DefaultFolder(call);
        ResultFolder.Check(path, MayReplace(call, isDefault: call.Get(folder) is null));
        AnalysisResult result = Compute(call);
        ResultFolder.Write(result, path, MayReplace(call, isDefault: call.Get(folder) is null), call.Log);
        ResultSummary.Print(result, call.Out, path);
        AfterSummary(result, call.Out);
    }

    protected static string FolderNamedAfter(string input)
    {
        // "." has a name only as a full path.
        string path = Directory.Exists(input) ? Path.GetFullPath(input) : input;
        return $"{Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(path))}-foci";
    }

    protected virtual bool MayReplace(Invocation call, bool isDefault) => call.Overwrite;

    protected virtual void AfterSummary(AnalysisResult result, TextWriter output) { }

    protected abstract string DefaultFolder(Invocation call);

    public abstract AnalysisResult Compute(Invocation call);
}
