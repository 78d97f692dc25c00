using System.Runtime.ExceptionServices;

namespace Foci.Numerics;

/// <summary>The threads that Foci computes on. Results never depend on how many there are.</summary>
public static class Workers
{
    private static readonly AsyncLocal<ParallelOptions?> Current = new();
    private static readonly ParallelOptions AllCores = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };

    [ThreadStatic]
    private static bool insideLoop;

    /// <summary>How many threads a loop started here would use: one inside another loop.</summary>
    internal static int Count => insideLoop ? 1 : Options.MaxDegreeOfParallelism;

    internal static CancellationToken Cancellation => Options.CancellationToken;

    private static ParallelOptions Options => Current.Value ?? AllCores;

    /// <summary>Sets the thread count and the cancellation token of every call made until the scope is disposed.</summary>
    /// <param name="threads">Null for all cores.</param>
    public static IDisposable Use(int? threads, CancellationToken cancellation = default)
    {
        var scope = new Scope(Current.Value);
        Current.Value = new ParallelOptions
        {
            MaxDegreeOfParallelism = Require.InRange(threads ?? Environment.ProcessorCount, 1, 4096, "--threads"),
            CancellationToken = cancellation,
        };
        return scope;
    }

    /// <summary>Runs <paramref name="body"/> for each index, handing the indices out in order as threads come free.</summary>
    public static void For(int count, Action<int> body) => For(count, () => 0, (index, _) => body(index));

    /// <summary>The same, with scratch space that is made once for each thread.</summary>
    internal static void For<TScratch>(int count, Func<TScratch> makeScratch, Action<int, TScratch> body)
    {
        int next = -1;
        int threads = Math.Min(Count, count);
        CancellationToken cancellation = Cancellation;

        void Work()
        {
            TScratch scratch = makeScratch();
            for (int index; (index = Interlocked.Increment(ref next)) < count; )
            {
                cancellation.ThrowIfCancellationRequested();
                body(index, scratch);
            }
        }

        if (threads <= 1)
        {
            Work();
            return;
        }

        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, threads, Options, _ =>
        {
            insideLoop = true;
            try
            {
                Work();
            }
            catch (Exception exception)
            {
                // Kept unwrapped, so that an input error inside a loop is still an input error outside it.
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
                Volatile.Write(ref next, count);
            }
            finally
            {
                insideLoop = false;
            }
        });
        failure?.Throw();
    }

    /// <summary>Gives <paramref name="body"/> the first index and the length of each range of <paramref name="size"/> indices.</summary>
    internal static void ForRanges(int count, int size, Action<int, int> body) =>
        For((count + size - 1) / size, range => body(range * size, Math.Min(size, count - (range * size))));

    /// <summary>Computes one value for each index, in parallel.</summary>
    public static T[] Map<T>(int count, Func<int, T> compute)
    {
        var results = new T[count];
        For(count, index => results[index] = compute(index));
        return results;
    }

    private sealed class Scope(ParallelOptions? previous) : IDisposable
    {
        public void Dispose() => Current.Value = previous;
    }
}
