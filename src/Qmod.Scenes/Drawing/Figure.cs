using System.Numerics;

namespace Qmod.Scenes;

/// <summary>An object's looks. Shapes are written in units in which their area is about 1.</summary>
internal sealed class Figure
{
    private const int Margin = 6;
    private const float HipHeight = 0.02f, LegLength = 1, Stride = 2.2f;

    private readonly Scene scene;
    private readonly NoiseField pattern;
    private readonly float pointsPerUnit, contrast;
    private readonly Texture body;
    private readonly Texture? leg;

    public Figure(Scene scene, SceneObject subject, Dice dice)
    {
        this.scene = scene;
        pointsPerUnit = MathF.Sqrt(subject.Size * Scene.PointsAcross * scene.PointsDown);
        pattern = new NoiseField(dice.Fork(0), 256, 256, largestFeature: 16, smallestFeature: 4, roughness: 0.9f);
        contrast = subject.Textured ? 0.5f : 0;
        Vector3 main = dice.Colour(50, 210), trim = subject.Textured ? dice.Colour(25, 110) : main;
        float lobes = dice.Between(0, MathF.Tau);
        (Vector2 Units, Func<Vector2, Vector3?> ColourAt) shape = subject.Shape switch
        {
            ObjectShape.Vehicle => (new Vector2(1.8f, 0.8f), at => Vehicle(at, main, trim)),
            ObjectShape.Walker =>
                (new Vector2(0.58f, 2.1f), at => Torso(at, main, subject.Textured ? new Vector3(196, 150, 122) : main)),
            _ => (new Vector2(1.4f, 1.12f), at => Blob(at, lobes) ? main : null),
        };
        Extent = shape.Units * pointsPerUnit;
        body = Paint(shape.Units, shape.ColourAt);
        if (subject.Shape == ObjectShape.Walker)
            leg = Paint(new Vector2(0.24f, LegLength), _ => trim);
    }

    /// <summary>Its width and height in points.</summary>
    public Vector2 Extent { get; }

    public void Draw(Canvas canvas, Camera camera, double x, double y, float pointsTravelled, byte label)
    {
        for (int side = -1; side <= 1 && leg is not null; side += 2)
        {
            float swing = side * 0.38f * MathF.Sin(MathF.Tau * pointsTravelled / (Stride * pointsPerUnit) + 0.5f);
            Vector2 middle = pointsPerUnit
                * new Vector2(-MathF.Sin(swing) * LegLength / 2, HipHeight + MathF.Cos(swing) * LegLength / 2);
            canvas.Draw(leg, camera.Place(x + middle.X, y + middle.Y, leg, turn: swing), label: label);
        }

        canvas.Draw(body, camera.Place(x, y, body), label: label);
    }

    private static bool Blob(Vector2 at, float lobes) =>
        (at / new Vector2(0.63f, 0.505f)).Length() < 1 + 0.1f * MathF.Sin(3 * MathF.Atan2(at.Y, at.X) + lobes);

    private static Vector3? Vehicle(Vector2 at, Vector3 paint, Vector3 trim)
    {
        float x = Math.Abs(at.X);
        if (Vector2.Distance(new Vector2(x, at.Y), new Vector2(0.54f, 0.23f)) < 0.17f)
            return trim;
        if (at.Y > -0.13f)
            return at.Y < 0.27f ? paint : null;
        float roof = 0.45f + 0.8f * (at.Y + 0.4f);
        return x > roof ? null : x > 0.03f && x < roof - 0.08f && at.Y > -0.34f ? trim : paint;
    }

    private static Vector3? Torso(Vector2 at, Vector3 coat, Vector3 skin)
    {
        if (Vector2.Distance(at, new Vector2(0, -0.87f)) < 0.18f)
            return skin;
        Vector2 square = Vector2.Abs((at - new Vector2(0, -0.27f)) / new Vector2(0.29f, 0.46f));
        return MathF.Pow(square.X, 4) + MathF.Pow(square.Y, 4) < 1 ? coat : null;
    }

    private Texture Paint(Vector2 units, Func<Vector2, Vector3?> colourAt)
    {
        float texelsPerUnit = pointsPerUnit * Texture.TexelsPerPoint;
        int width = (int)(units.X * texelsPerUnit) + 2 * Margin, height = (int)(units.Y * texelsPerUnit) + 2 * Margin;
        return new Texture(width, height, Texture.BlurFor(scene), (x, y) =>
        {
            Vector2 at = new Vector2(x + 0.5f - width / 2f, y + 0.5f - height / 2f) / texelsPerUnit;
            bool inside = Math.Abs(at.X) < units.X / 2 && Math.Abs(at.Y) < units.Y / 2;
            return inside && colourAt(at) is { } colour ? new Vector4(colour * (1 + contrast * pattern[x, y]), 1) : Vector4.Zero;
        });
    }
}
