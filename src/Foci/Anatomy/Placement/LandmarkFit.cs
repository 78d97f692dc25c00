using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Anatomy.Placement;

/// <summary>A point that is known in two frames, to within a standard error in metres.</summary>
internal readonly record struct Landmark<TFrom, TTo>(Point<TFrom> From, Point<TTo> To, double Error)
    where TFrom : IFrame
    where TTo : IFrame;

/// <summary>The rotation, scale and shift that bring landmarks closest to their counterparts (Umeyama 1991).</summary>
internal sealed record LandmarkFit<TFrom, TTo>(
    Transform<TFrom, TTo> Rigid,
    Transform<TFrom, TTo> Scaled,
    bool IsMirrored
)
    where TFrom : IFrame
    where TTo : IFrame
{
    public double AngleDegrees
    {
        get
        {
            double trace = Rigid.XAxis.X + Rigid.YAxis.Y + Rigid.ZAxis.Z;
            double cosine = Math.Clamp((trace - 1) / 2, -1, 1);
            return double.RadiansToDegrees(Math.Acos(cosine));
        }
    }
}

internal static class LandmarkFit
{
    // Singular values as shares of the largest: landmarks under the first are a line, and under the second a plane.
    private const double LeastWidth = 0.03;
    private const double LeastThickness = 0.05;

    /// <summary>Null if the landmarks are too few, or too near one line, to fix a rotation.</summary>
    public static LandmarkFit<TFrom, TTo>? TryFit<TFrom, TTo>(IReadOnlyList<Landmark<TFrom, TTo>> landmarks)
        where TFrom : IFrame
        where TTo : IFrame
    {
        if (landmarks.Count < 3)
        {
            return null;
        }

        Point<TFrom> from = Point.Mean([.. landmarks.Select(mark => mark.From)]);
        Point<TTo> to = Point.Mean([.. landmarks.Select(mark => mark.To)]);
        double Covariance(int row, int column) =>
            landmarks.Sum(mark => (mark.To - to)[row] * (mark.From - from)[column]);
        var svd = ThinSvd.Decompose(Matrix.From(3, 3, Covariance));
        if (svd.Rank(LeastWidth) < 2)
        {
            return null;
        }

        static Vec3 Column(Matrix matrix, int column) => new(matrix[0, column], matrix[1, column], matrix[2, column]);
        Vec3 u0 = Column(svd.U, 0);
        Vec3 u1 = Column(svd.U, 1);
        Vec3 u2 = u0.Cross(u1);
        Vec3 v0 = Column(svd.V, 0);
        Vec3 v1 = Column(svd.V, 1);
        Vec3 v2 = v0.Cross(v1);
        Vec3 Turn(Vec3 vector) => (v0.Dot(vector) * u0) + (v1.Dot(vector) * u1) + (v2.Dot(vector) * u2);
        Transform<TFrom, TTo> With(double scale) =>
            new(
                scale * Turn(Vec3.UnitX),
                scale * Turn(Vec3.UnitY),
                scale * Turn(Vec3.UnitZ),
                to.Offset - (scale * Turn(from.Offset))
            );

        double spreadAfter = landmarks.Sum(mark => Math.Pow((mark.To - to).Norm, 2));
        double spreadBefore = landmarks.Sum(mark => Math.Pow((mark.From - from).Norm, 2));
        double size = Math.Sqrt(spreadAfter / spreadBefore);
        bool isSolid = svd.Rank(LeastThickness) == 3;
        bool isMirrored = isSolid && u2.Dot(Column(svd.U, 2)) * v2.Dot(Column(svd.V, 2)) < 0;
        return new(With(1), With(size), isMirrored);
    }
}
