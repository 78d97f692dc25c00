using System.Runtime.CompilerServices;
using Foci.Numerics;

namespace Foci.Inverse.Scan.Sweep;

/// <summary>
/// How every table of the sweep is laid out. Points come in groups of sixteen, and a group holds its first entry for
/// each of its points, then its second, and so on. A vector of any width thus loads one entry of consecutive points.
/// </summary>
internal static class PointGroups
{
    public const int Size = 16;

    /// <summary>The entries of a 3 × 3 block, row by row.</summary>
    public const int Block = 9;

    /// <summary>The first point of this one's group.</summary>
    [MethodImpl(Lanes.Inline)]
    public static int Start(int point) => point & -Size;

    /// <summary>The count, filled up to whole groups.</summary>
    [MethodImpl(Lanes.Inline)]
    public static int Padded(int count) => Start(count + Size - 1);

    /// <summary>Where a point's first entry lies. Its others follow <see cref="Size"/> apart.</summary>
    [MethodImpl(Lanes.Inline)]
    public static nint Offset(int point, int entries) => ((nint)Start(point) * entries) + (point & (Size - 1));
}
