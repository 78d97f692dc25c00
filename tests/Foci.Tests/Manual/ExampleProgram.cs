using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Foci.Tests.Manual;

/// <summary>
/// C# blocks of the manual, compiled by the SDK's compiler as a stranger's program, which sees the public API alone.
/// Each block has a file to itself, and so must bring its own usings and variables.
/// </summary>
internal sealed partial class ExampleProgram
{
    /// <summary>Those that "dotnet new console" gives.</summary>
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        """;

    /// <summary>Runs the examples that the arguments name, in one process, so that the library is started once.</summary>
    private const string Main = """
        foreach (string name in args)
        {
            Type.GetType(name)!.GetMethod("Run")!.Invoke(null, null);
        }
        """;

    private static readonly string[] Packages = ["Foci.dll", "Foci.Reports.dll"];
    private readonly string assembly;

    /// <summary>Compiles into an empty folder. An error or a warning fails the test, and names the page's line.</summary>
    public ExampleProgram(IEnumerable<CodeBlock> blocks, string folder)
    {
        assembly = Path.Combine(folder, "Examples.dll");
        File.WriteAllText(Path.Combine(folder, "Program.cs"), $"{ImplicitUsings}\n{Main}");
        foreach (CodeBlock block in blocks)
        {
            File.WriteAllText(Path.Combine(folder, $"{ClassName(block)}.cs"), AsClass(block));
        }

        string[] options = ["-nologo", "-nullable:enable", "-warnaserror", $"-out:{assembly}"];
        IEnumerable<string> references = References().Select(path => $"-reference:{path}");
        string[] sources = Directory.GetFiles(folder, "*.cs");
        Programs.Run("dotnet", [Compiler(), .. options, .. references, .. sources]).Succeeded();

        foreach (string library in Directory.GetFiles(AppContext.BaseDirectory, "*.dll"))
        {
            File.Copy(library, Path.Combine(folder, Path.GetFileName(library)));
        }
    }

    /// <summary>What these blocks print, run one after the other in that folder.</summary>
    public string Run(IEnumerable<CodeBlock> blocks, string workingFolder)
    {
        string settings = Path.Combine(AppContext.BaseDirectory, "Foci.Cli.runtimeconfig.json");
        string[] arguments = ["exec", "--runtimeconfig", settings, assembly, .. blocks.Select(ClassName)];
        return Programs.RunIn(workingFolder, "dotnet", arguments).Succeeded().Out;
    }

    private static string ClassName(CodeBlock block) => Regex.Replace($"{block.Page}_{block.Line}", @"\W", "_");

    private static string AsClass(CodeBlock block)
    {
        int directives = block.Lines.TakeWhile(line => UsingDirective().IsMatch(line)).Count();
        return $$"""
            #line {{block.Line}} "{{block.Page}}"
            {{string.Join('\n', block.Lines[..directives])}}
            static class {{ClassName(block)}} { public static void Run() {
            #line {{block.Line + directives}} "{{block.Page}}"
            {{string.Join('\n', block.Lines[directives..])}}
            } }
            """;
    }

    private static IEnumerable<string> References()
    {
        string runtime = RuntimeEnvironment.GetRuntimeDirectory();
        string[] framework = Directory.GetFiles(runtime, "System.*.dll");
        IEnumerable<string> managed = framework.Where(path => !path.EndsWith(".Native.dll", StringComparison.Ordinal));
        return managed.Concat(Packages.Select(name => Path.Combine(AppContext.BaseDirectory, name)));
    }

    private static string Compiler()
    {
        string version = Programs.RunIn(Shared.Repository, "dotnet", "--version").Succeeded().Out.Trim();
        string dotnetRoot = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..");
        return Path.GetFullPath(Path.Combine(dotnetRoot, "sdk", version, "Roslyn", "bincore", "csc.dll"));
    }

    [GeneratedRegex(@"^using [\w.]+;$")]
    private static partial Regex UsingDirective();
}
