using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Picks the cheapest mode that suits the settings.</summary>
public static class ModeChooser
{
    // 25 frames a second serve as well as 30, and are no reason to pay for MJPEG.
    private const double GoodEnoughRateShare = 0.8;

    // A mode of another shape than the sensor's is usually a crop, which hides part of the scene.
    private const double CropPenalty = 3;

    // A mode that is more than this times as wide as wanted costs too much to be taken for its detail.
    private const double MostOversize = 1.5;

    /// <exception cref="CaptureException">No mode has the wanted format.</exception>
    public static CameraMode Choose(IReadOnlyList<CameraMode> modes, CameraSettings settings, string name)
    {
        CameraMode[] usable = [.. modes.Where(mode => FrameLimits.Objection(mode.Width, mode.Height) is null)];
        if (usable.Length == 0)
        {
            throw new CaptureException(
                $"{name}: has no format and size that this backend can read; see qmod doctor for its modes.");
        }

        CameraMode largest = usable.MaxBy(mode => mode.Width * mode.Height)!;
        double wantedRate = settings.WantedRate;

        return usable.Where(mode => settings.Format == CameraFormat.Auto || mode.Format == settings.Format)
            .OrderBy(mode => SizeMisfit(mode, settings))
            .ThenByDescending(
                mode => Math.Min(mode.FramesPerSecond > 0 ? mode.FramesPerSecond : wantedRate, wantedRate * GoodEnoughRateShare))
            .ThenBy(mode => mode.Format == CameraFormat.Grey)
            .ThenByDescending(mode => UsefulDetail(mode, settings))
            .ThenBy(mode => mode.Format.CostPerPixel() * mode.Width * mode.Height * (HasShapeOf(mode, largest) ? 1 : CropPenalty))
            .ThenBy(mode => settings.FramesPerSecond is not null && mode.FramesPerSecond < wantedRate * 0.99)
            .ThenBy(mode => Math.Abs(mode.FramesPerSecond - wantedRate))
            .FirstOrDefault()
            ?? throw new CaptureException(
                $"{name}: cannot send {settings.Format.Label()}; remove camera.format, or set it to one of: "
                + $"{string.Join(", ", usable.Select(mode => mode.Format.Label().ToLowerInvariant()).Distinct())}.");
    }

    // Too small is worse than too large by any margin, because detail cannot be put back.
    private static int SizeMisfit(CameraMode mode, CameraSettings settings)
    {
        static int Misfit(int actual, int? wanted) =>
            (actual < wanted ? (wanted - actual) * 2 * FrameLimits.MaximumSide : actual - wanted) ?? 0;

        return settings is { Width: null, Height: null }
            ? Math.Max(0, settings.MinimumWidth - mode.Width)
            : Misfit(mode.Width, settings.Width) + Misfit(mode.Height, settings.Height);
    }

    private static int UsefulDetail(CameraMode mode, CameraSettings settings) =>
        settings is { Width: null, Height: null } && mode.Width <= MostOversize * settings.DefaultWidth
            ? Math.Min(mode.Width, settings.DefaultWidth)
            : 0;

    private static bool HasShapeOf(CameraMode mode, CameraMode other) =>
        Math.Abs((double)mode.Width * other.Height / (mode.Height * other.Width) - 1) < 0.05;
}
