using System.CommandLine;
using System.CommandLine.Parsing;
using Foci.Formats.Output;
using Foci.Numerics;

namespace Foci.Cli;

/// <summary>Parses a call, runs its command, and turns the outcome into an exit status.</summary>
internal static class CommandLine
{
    private const int Success = 0;
    private const int OurFault = 1;
    private const int UnusableInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] args, TextWriter output, TextWriter errors, CancellationToken cancellation = default)
    {
        args = args.Length == 0 ? ["--help"] : args;
        ParseResult parsed = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (Mistake(parsed, args) is { } mistake)
        {
            string command = parsed.CommandResult.Command is FociCommand known ? $"foci {known.Name}" : "foci";
            errors.WriteLine($"error: {OneLine(mistake)} See '{command} --help'.");
            return UnusableInput;
        }

        if (parsed.Action is not null)
        {
            new HelpText(output).Show(parsed);
            return Success;
        }

        try
        {
            using var display = new ProgressDisplay(errors);
            using IDisposable workers = Workers.Use(parsed.GetValue(CommonOptions.Threads), cancellation);
            using var inputs = RunInputs.Protect(TypedPaths.Inputs(parsed));
            ((FociCommand)parsed.CommandResult.Command).Run(new Invocation(parsed, display.Above(output), display.Log));
            return Success;
        }
        catch (InputException exception)
        {
            errors.WriteLine($"error: {OneLine(exception.Message)}");
            return UnusableInput;
        }
        catch (OperationCanceledException)
        {
            errors.WriteLine("Stopped. Nothing was left half written.");
            return Interrupted;
        }
        catch (Exception exception)
        {
            errors.WriteLine(
                $"error: a fault in Foci, not in your input. Please report it with this text.\n{exception}"
            );
            return OurFault;
        }
    }

    /// <summary>Text from a file may hold line ends or terminal escapes, which must not act.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    public static Command Root()
    {
        var root = new Command(
            "foci",
            "Finds the spikes in an EEG or MEG recording, says where they come from, and says how sure that is."
        )
        {
            CommonOptions.Seed,
            CommonOptions.Threads,
            CommonOptions.Overwrite,
            HelpText.Short,
            HelpText.All,
            new VersionOption(),
        };
        foreach (FociCommand command in Commands().OrderBy(command => command.Name, StringComparer.Ordinal))
        {
            root.Subcommands.Add(command);
        }

        return root;
    }

    private static IEnumerable<FociCommand> Commands() =>
        typeof(FociCommand)
            .Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(FociCommand)) && !type.IsAbstract)
            .Select(type => (FociCommand)Activator.CreateInstance(type)!);

    private static string? Mistake(ParseResult parsed, string[] args) =>
        Misspellings.Find(parsed, args) ?? parsed.Errors.Select(InPlainWords).FirstOrDefault();

    /// <summary>The parser would name the .NET type that a value is not.</summary>
    private static string InPlainWords(ParseError error)
    {
        OptionResult? given = error.SymbolResult as OptionResult ?? error.SymbolResult?.Parent as OptionResult;
        if (given is null || !error.Message.Contains("System.", StringComparison.Ordinal))
        {
            return error.Message;
        }

        Type declared = given.Option.ValueType;
        Type type = declared.GetElementType() ?? Nullable.GetUnderlyingType(declared) ?? declared;
        string wanted = Type.GetTypeCode(type) switch
        {
            TypeCode.Int32 or TypeCode.Int64 => "a whole number",
            TypeCode.Boolean => "no value",
            _ => "a number, with a point for decimals",
        };
        return $"{given.Option.Name} is '{string.Join(' ', given.Tokens)}'. Give {wanted}.";
    }
}
