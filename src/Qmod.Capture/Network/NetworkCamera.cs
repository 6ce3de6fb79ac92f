using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A camera at a URL. It is read as a stream, and polled if that turns out to be a single picture.</summary>
internal sealed class NetworkCamera(CameraSettings settings, string program = "ffmpeg")
    : WatchedCamera(settings.DisplayName, settings)
{
    private INetworkFeed feed = new VideoStream(settings, program);

    public override string Mode => feed.Mode;

    protected override string StallAdvice => feed.Advice ?? "check the camera's power and the network";

    protected override bool AwaitsKeyFrame => feed is VideoStream { AwaitsKeyFrame: true };

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        TimeSpan? captured = feed.Receive(patience, cancellation);
        if (feed is VideoStream { IsSinglePicture: true })
        {
            feed.Dispose();
            feed = new SnapshotPoller(Settings);
        }

        return captured;
    }

    protected override bool TryDecode(out FrameView frame) => feed.TryDecode(out frame);

    protected override void Close() => feed.Dispose();
}

/// <summary>One way of getting a network camera's frames. The methods are those of <see cref="WatchedCamera"/>.</summary>
internal interface INetworkFeed : IDisposable
{
    /// <summary>Frames are scaled down to this unless a size is set.</summary>
    const int UsualWidth = 640;

    string Mode { get; }

    /// <summary>For a stall, if more is known than that nothing came.</summary>
    string? Advice { get; }

    TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation);

    bool TryDecode(out FrameView frame);
}
