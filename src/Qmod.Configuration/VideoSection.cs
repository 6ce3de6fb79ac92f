using Qmod.Capture;
using Qmod.Service;

namespace Qmod.Configuration;

internal static class VideoSection
{
    /// <returns>Null if it is switched off.</returns>
    public static VideoSettings? Read(Section section, bool savesEvents, CameraSettings camera)
    {
        VideoSettings defaults = new();
        bool? isEnabled = section.Boolean("enabled");
        CameraSettings? source = ReadSource(section, camera);
        VideoSettings video = new()
        {
            IsRequired = isEnabled == true || source is not null,
            Source = source,
            HasSound = section.Boolean("audio") ?? defaults.HasSound,
            Before = section.Seconds("before", 0, 60) ?? defaults.Before,
            After = section.Seconds("after", 0, 600) ?? defaults.After,
            MaximumLength = section.Seconds("max_length", 1, 86400),
            Size = section.Integer("size", 64, 1920) ?? defaults.Size,
            FramesPerSecond = section.Number("fps", 1, 60) ?? defaults.FramesPerSecond,
        };
        if (video.HasSound && !section.Has("source"))
            section.Reject("audio", "needs video.source, the URL of a network camera's stream that has sound.");
        if (video.MaximumLength <= video.Before)
            section.Reject("max_length", $"must be more than before ({video.Before.TotalSeconds} s), which it includes.");

        // The camera's shape is not known yet, so it is taken as 16:9. Of a squarer picture fewer frames are held.
        double bytes = video.BufferFrames * 1.5 * video.Size * video.Size * 9 / 16;
        if (bytes > VideoSettings.MostBufferBytes)
        {
            section.Reject(Array.Find(["before", "size"], section.Has) ?? "fps", $"needs {bytes / 1e6:0} MB of memory, and the "
                + $"limit is {VideoSettings.MostBufferBytes / 1e6:0}. Lower before, size or fps.");
        }

        if (isEnabled == true && !savesEvents)
            section.Warn("enabled", "has no effect while storage.save_events is false.");
        return isEnabled == false ? null : video;
    }

    /// <summary>It is the same camera, so its transport, its TLS settings and its orientation hold for this stream too.</summary>
    private static CameraSettings? ReadSource(Section section, CameraSettings camera)
    {
        if (section.String("source")?.Trim() is not { } url)
            return null;
        CameraSettings source = camera with { Source = url, Controls = [], Arguments = [] };
        if (!source.IsNetwork || url.Length > CameraSection.LongestSource)
            section.Reject("source", "must be the rtsp, rtmp or http URL of the camera's main stream.");
        else if (source.MisplacedSetting is var (key, problem))
            section.Reject("source", $"does not go with camera.{key}, which {problem}.");
        return source;
    }
}
