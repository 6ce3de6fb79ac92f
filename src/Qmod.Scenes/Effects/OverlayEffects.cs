using System.Numerics;
using Qmod.Vision;

namespace Qmod.Scenes;

/// <summary>A burnt-in clock at the top left, counting hundredths of a second.</summary>
internal sealed record Clock : Effect
{
    internal override Layer Layer => Layer.Overlay;

    // Five rows of three dots, the top row in the highest bits.
    private static ReadOnlySpan<ushort> Digits =>
    [
        0b111_101_101_101_111, 0b010_110_010_010_111, 0b111_001_111_100_111, 0b111_001_111_001_111, 0b101_101_111_001_001,
        0b111_100_111_001_111, 0b111_100_111_101_111, 0b111_001_001_010_010, 0b111_101_111_101_111, 0b111_101_111_001_111,
    ];

    internal override Painter CreatePainter(Stage stage)
    {
        int dot = Math.Max(1, (int)(2 * stage.Scene.PixelsPerPoint));
        return (canvas, moment) =>
        {
            long hundredths = (long)((moment.Time + 45_296) * 100);
            ReadOnlySpan<long> fields =
                [hundredths / 360_000 % 24, hundredths / 6000 % 60, hundredths / 100 % 60, hundredths % 100];
            for (int i = 0; i < 2 * fields.Length; i++)
                DrawDigit(canvas, (int)(i % 2 == 0 ? fields[i / 2] / 10 : fields[i / 2] % 10), 4 + 4 * i + i / 2 * 2, dot);
        };
    }

    private static void DrawDigit(Canvas canvas, int digit, int column, int dot)
    {
        for (int i = 0; i < 15; i++)
        {
            int left = (column + i % 3) * dot, top = (4 + i / 3) * dot;
            if ((Digits[digit] >> (14 - i) & 1) == 0)
                continue;
            canvas.Fill(new Box(left + 1, top + 1, left + dot + 1, top + dot + 1), Vector4.Zero);
            canvas.Fill(new Box(left, top, left + dot, top + dot), new Vector4(255));
        }
    }
}

/// <summary>A burnt-in badge at the bottom right, which stays put while the camera moves.</summary>
internal sealed record Logo : Effect
{
    internal override Layer Layer => Layer.Overlay;

    internal override Painter CreatePainter(Stage stage)
    {
        Texture badge = new(96, 48, Texture.BlurFor(stage.Scene), (x, y) =>
        {
            bool ring = Math.Abs(Vector2.Distance(new Vector2(x, y), new Vector2(26, 24)) - 11) < 3;
            bool bar = x is > 46 and < 84 && y is > 11 and < 37 && y % 10 is > 1 and < 7;
            return new Vector4(
                ring || bar ? new Vector3(245) : new Vector3(190, 40, 50), x is > 4 and < 91 && y is > 4 and < 43 ? 1 : 0);
        });
        float scale = stage.Scene.PixelsPerPoint;
        return (canvas, _) => canvas.Draw(
            badge, badge.Fit(new Vector2(canvas.Width - 32 * scale, canvas.Height - 20 * scale), new Vector2(48, 24) * scale, 0));
    }
}
