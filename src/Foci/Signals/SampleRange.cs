namespace Foci.Signals;

/// <summary>Consecutive samples of an average.</summary>
internal readonly record struct SampleRange(int First, int Count);
