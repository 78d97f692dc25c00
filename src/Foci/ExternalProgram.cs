using System.ComponentModel;
using System.Diagnostics;
using Foci.Numerics;

namespace Foci;

/// <summary>Runs another program without a shell, and ends it if this run is cancelled.</summary>
internal static class ExternalProgram
{
    /// <param name="whenMissing">The whole message for a program that is not on PATH.</param>
    public static (int Status, string Output, string Errors) Run(
        string program,
        IEnumerable<string> arguments,
        string whenMissing
    )
    {
        using var process = new Process
        {
            StartInfo = new(Find(program) ?? throw new InputException(whenMissing), arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            },
        };
        try
        {
            process.Start();
        }
        catch (Win32Exception failure)
        {
            throw new InputException(
                $"Cannot run {process.StartInfo.FileName}: {failure.Message} Check its permissions, or install it again.",
                failure
            );
        }

        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        using (Workers.Cancellation.Register(() => process.Kill(entireProcessTree: true)))
        {
            process.WaitForExit();
        }

        Workers.Cancellation.ThrowIfCancellationRequested();
        return (process.ExitCode, output.Result, errors.Result);
    }

    // The runtime's own search starts in the current folder, which may be a patient's disc.
    private static string? Find(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathRooted)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program))
            .FirstOrDefault(File.Exists);
}
