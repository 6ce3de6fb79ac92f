using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Where the frame looks. The landscape's origin is the middle of an unmoved frame.</summary>
/// <remarks>The position is a double so that days of panning stay accurate to a fraction of a pixel.</remarks>
internal readonly record struct Camera(int Width, int Height, double X = 0, double Y = 0, float Zoom = 1, float Roll = 0)
{
    public float PixelsPerPoint => Zoom * Width / Scene.PointsAcross;

    private Matrix3x2 OffsetToPixels =>
        Matrix3x2.CreateScale(PixelsPerPoint) * Rotation(Roll) * Matrix3x2.CreateTranslation(Width / 2f, Height / 2f);

    /// <summary>Unlike <see cref="Matrix3x2.CreateRotation(float)"/>, this does not round small angles to zero.</summary>
    public static Matrix3x2 Rotation(float angle)
    {
        (float sine, float cosine) = MathF.SinCos(angle);
        return new Matrix3x2(cosine, sine, -sine, cosine, 0, 0);
    }

    public Vector2 ToPixels(double x, double y) => Vector2.Transform(new Vector2((float)(x - X), (float)(y - Y)), OffsetToPixels);

    /// <summary>
    /// Of the copies of <paramref name="x"/> that stand <paramref name="period"/> apart, the one nearest the view.
    /// </summary>
    public double Nearest(double x, double period) => X + Math.IEEERemainder(x - X, period);

    /// <summary>The map from texels to pixels that centres a texture on a place in the landscape.</summary>
    public Matrix3x2 Place(
        double x, double y, Texture texture, float pointsPerTexel = 1f / Texture.TexelsPerPoint, float turn = 0) =>
        texture.Fit(ToPixels(x, y), texture.Size * pointsPerTexel * PixelsPerPoint, Roll + turn);

    /// <summary>The same for a texture that repeats, whose nearest copy stands in for a distant one.</summary>
    public Matrix3x2 PlaceTiles(double x, double y, Texture texture, float pointsPerTexel = 1f / Texture.TexelsPerPoint) => Place(
        Nearest(x, texture.Width * pointsPerTexel), Y + Math.IEEERemainder(y - Y, texture.Height * pointsPerTexel),
        texture, pointsPerTexel);
}
