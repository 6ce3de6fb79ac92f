using System.Numerics;
using Qmod.Detection;
using Qmod.Scenes;

namespace Qmod.Evaluation;

/// <summary>The scenes that the benchmark times, from the cheapest for the detector to the dearest.</summary>
public static class BenchmarkScenes
{
    private const int WidthStep = 32;
    private const float PanSpeed = 45;

    public static IReadOnlyList<(string Name, Scene Scene)> At(int width, int frames)
    {
        Scene still = new() { Seed = 1, Width = width, Height = width * 3 / 8 * 2, Frames = frames };
        Scene moving = still with { Effects = [new Pan(PanSpeed), new Shake(), new Foliage()] };
        // The camera follows the object, which so stays in view for any number of frames.
        SceneObject walker = new() { Start = 0, Velocity = new Vector2(PanSpeed, 0), Size = 0.05f, Shape = ObjectShape.Walker };
        return [("still", still), ("moving", moving), ("object", moving with { Objects = [walker] })];
    }

    /// <summary>
    /// The widest working size whose slow frames take at most <paramref name="budget"/> milliseconds; null if none does.
    /// </summary>
    /// <param name="timeAt">Measures a width. Cost follows the pixel count, so few are tried.</param>
    public static int? SustainableWidth(int startWidth, double budget, Func<int, double> timeAt)
    {
        int Guess(int width, double time) => Math.Clamp(
            (int)Math.Min(DetectorSettings.MaximumWorkingWidth, width * Math.Sqrt(budget / time)) / WidthStep * WidthStep,
            DetectorSettings.MinimumWorkingWidth, DetectorSettings.MaximumWorkingWidth);

        double startTime = timeAt(startWidth);
        int? proven = startTime <= budget ? startWidth : null;
        for (int width = Guess(startWidth, startTime); width > (proven ?? DetectorSettings.MinimumWorkingWidth - 1);)
        {
            double time = timeAt(width);
            if (time <= budget)
                return width;
            width = Math.Min(width - WidthStep, Guess(width, time));
        }

        return proven;
    }
}
