using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Foci.Formats.Text;

namespace Foci.Cli;

/// <summary>Options whose values are text of a set form, such as <c>-20:40</c> or <c>0,0,40</c>.</summary>
internal static class OptionText
{
    private enum Answer
    {
        Yes,
        No,
    }

    public static Option<T> Create<T>(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static void AddOptions(this Command command, params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Options.Add(option);
        }
    }

    /// <param name="form">The expected form, such as "A:B", which also gives the separator and the count.</param>
    public static double[] Numbers(string text, string option, string form)
    {
        char separator = form.Contains(':', StringComparison.Ordinal) ? ':' : ',';
        double[] numbers = Array.ConvertAll(text.Split(separator), NumberOrNaN);
        if (numbers.Length != form.Split(separator).Length || !numbers.All(double.IsFinite))
        {
            throw new InputException($"{option} is '{text}'. Give it as {form}, with a point for decimals.");
        }

        return numbers;
    }

    /// <summary>The member of <typeparamref name="T"/> with this name, in any case and with any hyphens.</summary>
    public static T? Choice<T>(string? text, string option)
        where T : struct, Enum
    {
        if (text is null)
        {
            return null;
        }

        string wanted = text.Replace("-", "", StringComparison.Ordinal);
        if (Enum.GetNames<T>().Contains(wanted, StringComparer.OrdinalIgnoreCase))
        {
            return Enum.Parse<T>(wanted, ignoreCase: true);
        }

        string[] words = Array.ConvertAll(Enum.GetNames<T>(), JsonNamingPolicy.KebabCaseLower.ConvertName);
        throw new InputException(
            $"{option} is '{text}'.{Spelling.Suggestion(text, words)} Give one of: {string.Join(", ", words)}."
        );
    }

    /// <summary>Null if the option was not given, as for the methods below.</summary>
    public static T? Choice<T>(this Invocation call, Option<string?> option)
        where T : struct, Enum => Choice<T>(call.Get(option), option.Name);

    public static bool? YesOrNo(this Invocation call, Option<string?> option) =>
        call.Choice<Answer>(option) is { } answer ? answer == Answer.Yes : null;

    /// <summary>In the form that the option's help shows.</summary>
    public static double[]? Numbers(this Invocation call, Option<string?> option) =>
        call.Get(option) is { } text ? Numbers(text, option.Name, option.HelpName!) : null;

    public static double? Number(this Invocation call, Option<string?> option) => call.Numbers(option)?[0];

    /// <summary>The value if it is a time with colons, which needs the recording to be understood.</summary>
    public static string? Clock(this Invocation call, Option<string?> option) =>
        call.Get(option) is { } text && ClockTime.LooksLikeOne(text) ? text : null;

    /// <summary>The value unless <see cref="Clock"/> takes it.</summary>
    public static double? Seconds(this Invocation call, Option<string?> option)
    {
        if (call.Get(option) is not { } text || ClockTime.LooksLikeOne(text))
        {
            return null;
        }

        double seconds = NumberOrNaN(text);
        return double.IsFinite(seconds)
            ? seconds
            : throw new InputException(
                $"{option.Name} is '{text}'. Give seconds, with a point for decimals, or a time such as 00:01:30."
            );
    }

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
