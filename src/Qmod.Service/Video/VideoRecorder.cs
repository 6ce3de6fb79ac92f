using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Gives each event its video, and announces those that are complete. Nothing here waits, until the stop.</summary>
internal sealed class VideoRecorder : IDisposable
{
    private readonly VideoWriter writer;
    private readonly EncoderFeed encoder;

    public VideoRecorder(EventWriter storage, ListenerSet listeners, ServiceOptions options, ServiceLog log)
    {
        writer = storage.CreateVideoWriter(listeners.Tell);
        encoder = new EncoderFeed(new ClipSet(writer.Append, writer.Finish), options, log);
    }

    /// <summary>Null while video is off.</summary>
    public IntegrationStatus? Status => encoder.Settings is null
        ? null
        : new IntegrationStatus(VideoSettings.Name, encoder.Problem ?? writer.Problem, Waiting: 0, encoder.LostFrames);

    public void Configure(VideoSettings? wanted) => encoder.Configure(wanted);

    /// <summary>For the capture thread, once the detector has its copy.</summary>
    public void Offer(in FrameView frame, TimeSpan capturedAt) => encoder.Offer(frame, capturedAt);

    public void Begin(OpenEvent subject)
    {
        if (encoder.Settings is { } settings)
            encoder.Begin(subject.Clip = new VideoClip(subject, settings));
    }

    public void End(OpenEvent subject, TimeSpan endedAt)
    {
        if (subject.Clip is { } clip)
            encoder.End(clip, endedAt);
    }

    /// <summary>Its events have all ended, but their margins may still be running.</summary>
    public void End(OpenVisit visit)
    {
        if (visit.Events.Any(member => member.Clip is not null))
            writer.Finish(visit);
    }

    public void Tick(TimeSpan now) => encoder.Tick(now);

    public void Dispose() => encoder.Dispose();
}
