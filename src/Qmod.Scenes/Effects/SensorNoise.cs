using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Gaussian noise of the scene's strength, mostly in brightness.</summary>
internal sealed record SensorNoise : Effect
{
    private const int Offsets = 4096;

    internal override Layer Layer => Layer.Sensor;

    internal override Painter? CreatePainter(Stage stage)
    {
        if (stage.Scene.Noise <= 0)
            return null;

        // Each row adds two random stretches of one table, which is far cheaper than fresh numbers and repeats no pattern.
        Dice source = stage.Dice;
        Vector4[] table = new Vector4[Offsets + stage.Scene.Width];
        foreach (ref Vector4 entry in table.AsSpan())
        {
            Vector4 colour = new(source.Gaussian(), source.Gaussian(), source.Gaussian(), 0);
            entry = (new Vector4(source.Gaussian()) + 0.8f * colour) * (stage.Scene.Noise / MathF.Sqrt(2));
        }

        return (canvas, moment) =>
        {
            Dice dice = stage.Dice.Fork(moment.Tick);
            for (int y = 0; y < canvas.Height; y++)
            {
                Span<Vector4> row = canvas.Row(y);
                ReadOnlySpan<Vector4> first = table.AsSpan(dice.Below(Offsets), row.Length);
                ReadOnlySpan<Vector4> second = table.AsSpan(dice.Below(Offsets), row.Length);
                for (int x = 0; x < row.Length; x++)
                    row[x] += first[x] + second[x];
            }
        };
    }
}
