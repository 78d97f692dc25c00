using System.Diagnostics;
using System.Text;
using static System.FormattableString;

namespace Foci.Cli;

/// <summary>Shows a run's warnings and progress: one line with a bar on a terminal, and plain lines in a log.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 24;
    private const string ClearLine = "\r\e[K";
    private static readonly TimeSpan RedrawEvery = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan LogEvery = TimeSpan.FromSeconds(30);
    private readonly TextWriter errors;
    private readonly Func<int>? terminalWidth;
    private readonly HashSet<string> announced = [];
    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private Timer? redraw;
    private (string Name, double Fraction)? stage;
    private long lastLogged;
    private bool isDrawn;

    public ProgressDisplay(TextWriter errors)
        : this(errors, IsTerminal(errors) ? () => Console.WindowWidth : null) { }

    /// <param name="terminalWidth">Null where the errors go to a file or a pipe.</param>
    public ProgressDisplay(TextWriter errors, Func<int>? terminalWidth)
    {
        this.errors = errors;
        this.terminalWidth = terminalWidth;
        Log = new RunLog(
            warning => WithoutBar(() => errors.WriteLine($"warning: {CommandLine.OneLine(warning)}")),
            Show
        );
    }

    public RunLog Log { get; }

    /// <summary>A writer for results, which ends the bar first, since both may go to one terminal.</summary>
    public TextWriter Above(TextWriter output) => terminalWidth is null ? output : new ResultWriter(this, output);

    public void Dispose()
    {
        redraw?.Dispose();
        WithoutBar(() => stage = null);
        errors.Flush();
    }

    private static bool IsTerminal(TextWriter errors) =>
        errors == Console.Error
        && !Console.IsErrorRedirected
        && Environment.GetEnvironmentVariable(OperatingSystem.IsWindows() ? "WT_SESSION" : "TERM")
            is not (null or "" or "dumb");

    private void Show(string name, double fraction)
    {
        lock (gate)
        {
            bool isNew = announced.Add(name);
            double done = fraction > 0 ? fraction : 0;
            stage = fraction < 1 ? (CommandLine.OneLine(name), done) : null;
            if (terminalWidth is not null)
            {
                // A timer keeps the seconds moving through a stage that cannot tell how far it is.
                redraw ??= new(_ => Draw(), null, RedrawEvery, RedrawEvery);
                if (isNew || stage is null)
                {
                    Draw();
                }
            }
            else if (isNew || Stopwatch.GetElapsedTime(lastLogged) > LogEvery)
            {
                errors.WriteLine(CommandLine.OneLine(name) + (isNew ? "" : Invariant($": {100 * fraction:F0}%")));
                lastLogged = Stopwatch.GetTimestamp();
            }
        }
    }

    private void Draw()
    {
        lock (gate)
        {
            if (stage is not (string name, double fraction))
            {
                WithoutBar(errors.Flush);
                return;
            }

            // A line that wrapped could not be cleared.
            string line = Invariant(
                $"[{new string('#', (int)(BarWidth * fraction)), -BarWidth}] {100 * fraction, 3:F0}% {Stopwatch.GetElapsedTime(started).TotalSeconds, 4:F0} s  {name}"
            );
            errors.Write(
                ClearLine + line[..Math.Min(line.Length, terminalWidth!() is > 1 and var width ? width - 1 : 79)]
            );
            isDrawn = true;
        }
    }

    private void WithoutBar(Action write)
    {
        lock (gate)
        {
            errors.Write(isDrawn ? ClearLine : "");
            isDrawn = false;
            write();
        }
    }

    private sealed class ResultWriter(ProgressDisplay display, TextWriter output) : TextWriter(output.FormatProvider)
    {
        public override Encoding Encoding => output.Encoding;

        public override void Write(char value) => Write($"{value}");

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value) =>
            display.WithoutBar(() =>
            {
                display.stage = null;
                output.Write(value);
            });
    }
}
