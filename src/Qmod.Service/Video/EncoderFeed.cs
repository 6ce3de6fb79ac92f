using System.Threading.Channels;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>
/// Video from the frames that are watched. It keeps their last seconds in memory, and runs an encoder for as long as any clip
/// wants one. If that dies or hangs, the next takes up from the last whole fragment.
/// </summary>
internal sealed class EncoderFeed(ClipSet clips, ServiceOptions options, ServiceLog log) : IDisposable
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(0.1), LateFrames = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LateClips = TimeSpan.FromSeconds(4), LongestRetryPause = TimeSpan.FromSeconds(8);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly QuietLog failures = new(log.Warning, options.Clock), losses = new(log.Warning, options.Clock);
    private readonly Lock gate = new(), offering = new();
    private readonly ManualResetEventSlim stopping = new();
    private volatile VideoSettings? settings;
    private volatile Ffmpeg? ffmpeg;
    private FrameRing? ring;
    private Task? serving;
    private (VideoEncoder Encoder, EncoderWatch Watch)? running;
    private long lostFrames;
    private bool isRecording;

    /// <summary>Null while video is off, as it also is if nobody asked for it and there is no encoder.</summary>
    public VideoSettings? Settings => settings;

    public string? Problem => failures.Standing;

    public long LostFrames => Interlocked.Read(ref lostFrames);

    public void Configure(VideoSettings? wanted)
    {
        lock (gate)
        {
            settings = wanted is { IsRequired: false } && ProgramPath.Find(options.Ffmpeg) is null ? null : wanted;
            if (settings is null)
                return;
            clips.LookBack = settings.Before + LateClips;
        }

        serving ??= jobs.Serve("video", error => failures.Start($"No video is recorded. {Failure.Describe(error)}"));
        if (ffmpeg is null)
            jobs.Writer.TryWrite(() => FindFfmpeg());
    }

    /// <summary>For the capture thread.</summary>
    public void Offer(in FrameView frame, TimeSpan capturedAt)
    {
        lock (offering)
        {
            VideoSettings? wanted = settings;
            if (ring is not null && (wanted is null || !ring.Suits(wanted, frame)))
                DropRing();
            if (wanted is not null)
                (ring ??= new FrameRing(wanted, frame)).Offer(frame, capturedAt);
        }
    }

    public void Begin(VideoClip clip)
    {
        lock (gate)
        {
            clips.Add(clip);
            isRecording = isRecording || jobs.Writer.TryWrite(Record);
        }
    }

    public void End(VideoClip clip, TimeSpan eventEnd)
    {
        lock (gate)
            clips.End(clip, eventEnd);
    }

    /// <summary>Call often. It ends an encoder that hangs.</summary>
    public void Tick(TimeSpan now)
    {
        lock (gate)
        {
            if (running is var (encoder, watch) && watch.IsHung(now, encoder.IsWorking))
                encoder.Kill("ffmpeg hung, and was ended.");
        }
    }

    public void Dispose()
    {
        stopping.Set();
        jobs.Writer.TryComplete();
        if (serving?.Wait(TimeSpan.FromSeconds(3)) == false)
        {
            lock (gate)
                running?.Encoder.Kill("The service is stopping.");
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
            if (ffmpeg is null && settings is not null && (ffmpeg = VideoEncoder.Find(options.Ffmpeg)) is not null)
                failures.End();
        }
        catch (CaptureException error)
        {
            // One that is only slow to answer, as on a busy boot, is asked again at the next event.
            lock (gate)
                settings = settings is { IsRequired: true } || error.InnerException is TimeoutException ? settings : null;
            if (settings is not null)
                failures.Start(error.Message);
        }

        return ffmpeg;
    }

    private void Record()
    {
        FrameBuffer frame = new();
        TimeSpan pause = Poll;
        try
        {
            for (TimeSpan covered = TimeSpan.MinValue; NextStart(covered) is { } from;)
            {
                if (FindFfmpeg() is not { } program || settings is null)
                {
                    covered = TimeSpan.MaxValue;
                }
                else if (Encode(program, from, frame) is { } reached)
                {
                    (covered, pause) = (stopping.IsSet ? TimeSpan.MaxValue : reached, Poll);
                }
                else
                {
                    covered = stopping.Wait(pause) ? TimeSpan.MaxValue : options.Clock.Now() - LateFrames;
                    pause = Problem is not null && pause < LongestRetryPause ? pause * 2 : pause;
                }
            }
        }
        catch
        {
            NextStart(TimeSpan.MaxValue);
            throw;
        }
    }

    /// <returns>Null once no clip is left.</returns>
    private TimeSpan? NextStart(TimeSpan covered)
    {
        lock (gate)
        {
            clips.FinishUpTo(covered);
            isRecording = clips.WantedFrom is not null;
            if (!isRecording)
                clips.Clear();
            return clips.WantedFrom;
        }
    }

    /// <summary>One run of the encoder.</summary>
    /// <returns>The time up to which there is nothing more to encode; null if it got nowhere.</returns>
    private TimeSpan? Encode(Ffmpeg program, TimeSpan from, FrameBuffer frame)
    {
        FrameRing? source;
        lock (offering)
            source = ring;

        // An input's event may come while the camera is away.
        if (source?.Read(source.Seek(from), frame, Poll) is not var (first, origin))
            return null;
        EncoderWatch watch = new(options.EncoderPatience, origin);
        try
        {
            using VideoEncoder encoder = new(program, options.VideoNiceness, source, fragment => Take(watch, fragment, origin));
            lock (gate)
                running = (encoder, watch);
            TimeSpan reached = Feed(encoder, watch, source, (first, origin), frame);
            if ((encoder.Finish() ?? (watch.Delivered > origin ? null : "ffmpeg ended without any video.")) is not { } problem)
                return reached;

            // A reload or another size of frames may take the ring away before the encoder has had any.
            if (!stopping.IsSet && !source.IsClosed)
                failures.Start($"video: {problem}");
        }
        catch (IOException error)
        {
            ffmpeg = null;
            failures.Start($"video: {error.Message}");
        }
        finally
        {
            lock (gate)
                running = null;
        }

        return watch.Delivered > origin ? watch.Delivered : null;
    }

    /// <returns>The time that it reached.</returns>
    private TimeSpan Feed(
        VideoEncoder encoder, EncoderWatch watch, FrameRing source, (long Number, TimeSpan Time) first, FrameBuffer frame)
    {
        for (long number = first.Number; ;)
        {
            TimeSpan reached = options.Clock.Now() - LateFrames;
            bool isOver = source.IsClosed || stopping.IsSet;
            if (source.Read(number, frame, Poll) is var (read, time))
            {
                CountLost(read - number);
                lock (gate)
                    watch.Offer(time);
                (number, reached, isOver) = (read + 1, time, !encoder.TryEncode(frame, time - first.Time));
            }

            lock (gate)
            {
                if (isOver || !clips.IsWantedAfter(reached))
                    return reached;
                watch.Accept();
            }
        }
    }

    private void CountLost(long frames)
    {
        if (frames > 0 && Interlocked.Add(ref lostFrames, frames) is var total)
            losses.Note($"Video has lost {total} frames so far, as the encoder is slow. Lower video.size or video.fps.");
    }

    private void Take(EncoderWatch watch, Mp4Fragment fragment, TimeSpan origin)
    {
        VideoPiece piece = new(fragment, origin + fragment.Time);
        failures.End();
        lock (gate)
        {
            watch.Deliver(piece.End);
            clips.Take(piece);
        }
    }
}
