using Qmod.Capture;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Gives each event its video, and announces those that are complete. Nothing here waits, until the stop.</summary>
internal sealed class VideoRecorder : IDisposable
{
    private readonly VideoWriter writer;
    private readonly EncoderFeed encoder;
    private readonly BestPictures pictures;
    private readonly MainStreamFeed mainStream;

    public VideoRecorder(EventWriter storage, ListenerSet listeners, ServiceOptions options, ServiceLog log)
    {
        writer = storage.CreateVideoWriter(listeners.Tell);
        encoder = new EncoderFeed(new ClipSet(writer.Append, writer.Finish), options, log);
        pictures = new BestPictures(writer, options, log);
        ClipSet copied = new(writer.Append, clip => pictures.Then(() => writer.Finish(clip)));
        mainStream = new MainStreamFeed(copied, pictures, encoder.Begin, options, log);
    }

    /// <summary>Null while video is off.</summary>
    public IntegrationStatus? Status => encoder.Settings is null
        ? null
        : new IntegrationStatus(
            VideoSettings.Name, mainStream.Problem ?? encoder.Problem ?? writer.Problem, Waiting: 0, encoder.LostFrames);

    /// <param name="memory">The camera's, which holds the main stream to its first TLS key too.</param>
    public void Configure(VideoSettings? wanted, ICameraMemory? memory)
    {
        encoder.Configure(wanted);
        mainStream.Configure(wanted?.Source is { } source ? wanted with { Source = source with { Memory = memory } } : wanted);
    }

    /// <summary>For the capture thread, once the detector has its copy.</summary>
    public void Offer(in FrameView frame, TimeSpan capturedAt) => encoder.Offer(frame, capturedAt);

    public void Begin(OpenEvent subject)
    {
        if (encoder.Settings is not { } settings)
            return;

        // A visit that began without the main stream stays without it, so that its video can be one file.
        bool isEncoded = subject.Visit?.Events.Any(member => member.Clip is { IsCopied: false }) == true;
        VideoClip clip = subject.Clip = new VideoClip(subject, settings);
        if (isEncoded || !mainStream.TryBegin(clip))
            encoder.Begin(clip);
    }

    /// <summary>The frame of that moment has become the event's best picture.</summary>
    public void ReplaceBest(OpenEvent subject, TimeSpan capturedAt)
    {
        if (subject.Clip is { } clip)
            mainStream.ReplaceBest(clip, capturedAt);
    }

    public void End(OpenEvent subject, TimeSpan endedAt)
    {
        if (subject.Clip is not { } clip)
            return;

        // In this order, as a clip may be passing from the one to the other.
        mainStream.End(clip, endedAt);
        encoder.End(clip.Fallback ?? clip, endedAt);
    }

    /// <summary>Its events have all ended, but their margins may still be running.</summary>
    public void End(OpenVisit visit)
    {
        if (visit.Events.Any(member => member.Clip is not null))
            writer.Finish(visit);
    }

    public void Tick(TimeSpan now)
    {
        encoder.Tick(now);
        mainStream.Tick(now);
    }

    public void Dispose()
    {
        mainStream.Dispose();
        pictures.Dispose();
        encoder.Dispose();
    }
}
