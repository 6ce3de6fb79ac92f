using System.Threading.Channels;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>
/// Keeps the last seconds of the camera in memory, and runs one encoder for as long as any event wants video. None of its
/// members waits for the encoder, until the stop.
/// </summary>
internal sealed class VideoRecorder(EventWriter storage, ListenerSet listeners, ServiceOptions options, ServiceLog log)
    : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(0.1), LateFrames = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(30), LateClips = TimeSpan.FromSeconds(4);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly QuietLog failures = new(log.Warning, options.Clock), losses = new(log.Warning, options.Clock);
    private readonly Lock gate = new(), offering = new();
    private readonly List<VideoClip> waiting = [];
    private volatile VideoSettings? settings;
    private volatile FrameRing? ring;
    private Task? serving;
    private Ffmpeg? ffmpeg;
    private VideoEncoder? encoder;
    private VideoRun? run;
    private TimeSpan progressAt;
    private long lostFrames;
    private bool isFeeding, isStopping;

    /// <summary>Null while video is switched off.</summary>
    public IntegrationStatus? Status => settings is null
        ? null
        : new IntegrationStatus(VideoSettings.Name, failures.Standing, Waiting: 0, Interlocked.Read(ref lostFrames));

    public void Configure(VideoSettings? wanted)
    {
        settings = wanted;
        if (wanted is null)
            return;
        serving ??= jobs.Serve("video", error => failures.Start($"No video is recorded. {Failure.Describe(error)}"));
        jobs.Writer.TryWrite(() =>
        {
            ffmpeg = null;
            FindFfmpeg();
        });
    }

    /// <summary>For the capture thread, once the detector has its copy.</summary>
    public void Offer(in FrameView frame, TimeSpan capturedAt)
    {
        lock (offering)
        {
            VideoSettings? wanted = settings;
            if (ring is not null && (wanted is null || !ring.Suits(wanted, frame.Width, frame.Height)))
                DropRing();
            if (wanted is not null)
                (ring ??= new FrameRing(wanted, frame.Width, frame.Height)).Offer(frame, capturedAt);
        }
    }

    internal void Begin(OpenEvent subject)
    {
        lock (gate)
        {
            if (settings is not { } wanted)
                return;
            (isFeeding ? run!.Clips : waiting).Add(new VideoClip(subject, wanted));
            if (!isFeeding && waiting.Count == 1)
                jobs.Writer.TryWrite(Record);
        }
    }

    internal void End(OpenEvent subject, TimeSpan endedAt)
    {
        lock (gate)
            waiting.Concat(run?.Clips ?? []).FirstOrDefault(clip => clip.Subject == subject)?.End(endedAt);
    }

    /// <summary>Call now and then. It ends an encoder that hangs.</summary>
    public void Tick(TimeSpan now)
    {
        lock (gate)
        {
            if (now - progressAt > LongestStall)
                encoder?.Kill();
        }
    }

    public void Dispose()
    {
        isStopping = true;
        jobs.Writer.TryComplete();
        if (serving?.Wait(TimeSpan.FromSeconds(3)) == false)
        {
            Tick(TimeSpan.MaxValue);
            serving.Wait(TimeSpan.FromSeconds(1));
        }

        lock (offering)
        {
            settings = null;
            DropRing();
        }
    }

    private void DropRing()
    {
        ring?.Dispose();
        ring = null;
    }

    private Ffmpeg? FindFfmpeg()
    {
        try
        {
            if (ffmpeg is null && (ffmpeg = VideoEncoder.Find(options.Ffmpeg)) is not null)
                failures.End();
        }
        catch (CaptureException error)
        {
            failures.Start(error.Message);
        }

        return ffmpeg;
    }

    private void Record()
    {
        FrameBuffer frame = new();
        (Ffmpeg? program, FrameRing? source) = (FindFfmpeg(), ring);
        long number;
        lock (gate)
        {
            VideoClip[] clips = [.. waiting];
            waiting.Clear();

            // An input's event may come while the camera is away, and then has no video.
            if (program is null || source?.Read(source.Seek(clips[0].From - Poll), frame, Poll) is not var (first, time))
                return;
            number = first;
            run = new VideoRun(time, clips[0].Subject.StartedAt - clips[0].From + LateClips, storage.AppendVideo, Finish);
            run.Clips.AddRange(clips);
            isFeeding = true;
        }

        try
        {
            VideoEncoder started = new(program, source, Take);
            lock (gate)
                (encoder, progressAt) = (started, options.Clock.Now());
            Feed(started, source, number, frame);
            if (started.Finish() is { } problem && !isStopping)
                failures.Start($"video: {problem}");
            else
                failures.End();
        }
        finally
        {
            CloseRun();
        }
    }

    private void Feed(VideoEncoder target, FrameRing source, long number, FrameBuffer frame)
    {
        for (bool isWanted = true; isWanted;)
        {
            TimeSpan reached = options.Clock.Now() - LateFrames;
            bool isOver = source.IsClosed || isStopping;
            if (source.Read(number, frame, Poll) is var (read, time))
            {
                CountLost(read - number);
                (number, reached, isOver) = (read + 1, time, !target.TryEncode(frame, time - run!.Origin));
            }

            lock (gate)
            {
                progressAt = options.Clock.Now();
                isWanted = isFeeding = !isOver && IsWantedAfter(reached);
            }
        }
    }

    private bool IsWantedAfter(TimeSpan time) => run!.Clips.Exists(clip => clip.Until > time);

    private void CountLost(long frames)
    {
        if (frames > 0 && Interlocked.Add(ref lostFrames, frames) is var total)
            losses.Note($"Video has lost {total} frames so far, as the encoder is slow. Lower video.size or video.fps.");
    }

    private void Take(byte[] header, Mp4Fragment fragment)
    {
        lock (gate)
            run?.Take(header, fragment);
    }

    private void CloseRun()
    {
        lock (gate)
        {
            run!.Close();
            encoder?.Dispose();
            (run, encoder, isFeeding) = (null, null, false);
        }
    }

    private void Finish(VideoClip clip) => storage.Then(() =>
    {
        if (clip.Subject.Stored is { Record.Files.Video: not null } stored)
            listeners.Tell(new VideoNotice(stored.Record, stored.Folder));
    });
}
