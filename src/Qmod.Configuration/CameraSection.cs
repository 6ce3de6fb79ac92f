using Qmod.Capture;

namespace Qmod.Configuration;

internal static class CameraSection
{
    public static CameraSettings Read(Section camera, int workingWidth)
    {
        CameraSettings defaults = new();
        string? source = camera.String("source")?.Trim();
        CameraSettings settings = new()
        {
            Source = source ?? defaults.Source,
            SourceFolder = source is null || Path.IsPathRooted(source) ? null : camera.Folder,
            Backend = camera.Choice<CameraBackend>("backend") ?? defaults.Backend,
            Format = camera.Choice<CameraFormat>("format") ?? defaults.Format,
            Width = camera.Integer("width", 16, 8192),
            Height = camera.Integer("height", 16, 8192),
            FramesPerSecond = camera.Number("fps", 0.1, 240),
            StallTimeout = camera.Seconds("stall_timeout", 0.1, 3600) ?? defaults.StallTimeout,
            StartTimeout = camera.Seconds("start_timeout", 0.1, 3600) ?? defaults.StartTimeout,
            MinimumWidth = workingWidth,
        };
        if (settings.SourceProblem is { } problem)
            camera.Reject("source", $"{problem}.");
        if (settings.BackendProblem is { } missing)
            camera.Reject("backend", $"cannot be used: {missing}.");
        return settings;
    }
}
