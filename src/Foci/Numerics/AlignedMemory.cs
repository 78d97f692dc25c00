using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Foci.Numerics;

/// <summary>
/// Space that starts on a cache line and never moves, all freed together. In an ordinary array every vector of 512 bits
/// straddles two lines, and takes two loads.
/// </summary>
internal sealed unsafe class AlignedMemory : IDisposable
{
    private const int CacheLineBytes = 64;

    private readonly ConcurrentStack<nint> blocks = [];

    /// <summary>Zeros. Safe to call from several threads.</summary>
    public TNumber* Take<TNumber>(long count)
        where TNumber : unmanaged
    {
        void* block = NativeMemory.AllocZeroed(checked((nuint)((count * sizeof(TNumber)) + CacheLineBytes)));
        blocks.Push((nint)block);
        return (TNumber*)Lanes.Aligned(block);
    }

    public void Dispose()
    {
        while (blocks.TryPop(out nint block))
        {
            NativeMemory.Free((void*)block);
        }
    }
}
