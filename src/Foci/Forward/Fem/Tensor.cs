using System.Runtime.CompilerServices;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Forward.Fem;

/// <summary>A symmetric 3 × 3 matrix, such as a conductivity in S/m.</summary>
internal readonly record struct Tensor(double XX, double YY, double ZZ, double XY, double XZ, double YZ)
{
    public double Mean => (XX + YY + ZZ) / 3;

    public double Determinant
    {
        get
        {
            Tensor cofactors = Cofactors;
            return (XX * cofactors.XX) + (XY * cofactors.XY) + (XZ * cofactors.XZ);
        }
    }

    /// <summary>By Sylvester's criterion.</summary>
    public bool IsPositiveDefinite => XX > 0 && XX * YY > XY * XY && Determinant > 0 && double.IsFinite(Determinant);

    private Tensor Cofactors =>
        new(
            XX: (YY * ZZ) - (YZ * YZ),
            YY: (XX * ZZ) - (XZ * XZ),
            ZZ: (XX * YY) - (XY * XY),
            XY: (XZ * YZ) - (XY * ZZ),
            XZ: (XY * YZ) - (YY * XZ),
            YZ: (XY * XZ) - (XX * YZ)
        );

    public static Tensor Isotropic(double value) => new(value, value, value, 0, 0, 0);

    public static Tensor Layered(Vec3 normal, double across, double along)
    {
        Vec3 excess = (across - along) * normal;
        return new(
            along + (excess.X * normal.X),
            along + (excess.Y * normal.Y),
            along + (excess.Z * normal.Z),
            excess.X * normal.Y,
            excess.X * normal.Z,
            excess.Y * normal.Z
        );
    }

    public static Tensor operator -(Tensor a, Tensor b) =>
        new(a.XX - b.XX, a.YY - b.YY, a.ZZ - b.ZZ, a.XY - b.XY, a.XZ - b.XZ, a.YZ - b.YZ);

    [MethodImpl(Lanes.Inline)]
    public Vec3 Times(Vec3 v) =>
        new(
            (XX * v.X) + (XY * v.Y) + (XZ * v.Z),
            (XY * v.X) + (YY * v.Y) + (YZ * v.Z),
            (XZ * v.X) + (YZ * v.Y) + (ZZ * v.Z)
        );

    [MethodImpl(Lanes.Inline)]
    public WideVec3 Times(in WideVec3 v) =>
        new(
            (XX * v.X) + (XY * v.Y) + (XZ * v.Z),
            (XY * v.X) + (YY * v.Y) + (YZ * v.Z),
            (XZ * v.X) + (YZ * v.Y) + (ZZ * v.Z)
        );

    public Tensor Inverse()
    {
        double over = 1 / Determinant;
        Tensor cofactors = Cofactors;
        return new(
            over * cofactors.XX,
            over * cofactors.YY,
            over * cofactors.ZZ,
            over * cofactors.XY,
            over * cofactors.XZ,
            over * cofactors.YZ
        );
    }

    /// <summary>The same tensor in the frame whose axes are these unit vectors.</summary>
    public Tensor Along(Vec3 x, Vec3 y, Vec3 z)
    {
        Vec3 ofX = Times(x);
        Vec3 ofY = Times(y);
        Vec3 ofZ = Times(z);
        return new(XX: x.Dot(ofX), YY: y.Dot(ofY), ZZ: z.Dot(ofZ), XY: x.Dot(ofY), XZ: x.Dot(ofZ), YZ: y.Dot(ofZ));
    }
}
