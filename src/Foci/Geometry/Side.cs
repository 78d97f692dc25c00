namespace Foci.Geometry;

/// <summary>The patient's own left and right.</summary>
public enum Side
{
    Left,
    Right,

    /// <summary>Near the midline, or not surely on either side.</summary>
    Midline,
}

internal static class Sides
{
    public static bool AreOpposite(Side? one, Side? other) =>
        (one, other) is (Side.Left, Side.Right) or (Side.Right, Side.Left);
}
