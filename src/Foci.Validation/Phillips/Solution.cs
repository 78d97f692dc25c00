namespace Foci.Validation.Phillips;

internal enum Solution
{
    Ibf10,
    Ibf5,
    Ms,
    Wmn,
}

internal static class Solutions
{
    /// <summary>In the order of the paper's tables. Maximum smoothness takes no prior.</summary>
    public static Solution[] For(double priorWeight) =>
        priorWeight == 0 ? Enum.GetValues<Solution>() : [Solution.Ibf10, Solution.Ibf5, Solution.Wmn];

    public static string Name(this Solution solution) => $"{solution}".ToUpperInvariant();
}
