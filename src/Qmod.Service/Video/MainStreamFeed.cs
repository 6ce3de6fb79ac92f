using System.Threading.Channels;
using Qmod.Capture;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Video from a network camera's main stream, as the camera encoded it. It stays connected, so that it has the seconds before an
/// alarm, and connects again after any fault, for ever.
/// </summary>
/// <param name="fallBack">Takes a clip that is to be filmed from the watched stream, as this one is lost or late.</param>
internal sealed class MainStreamFeed(
    ClipSet clips, BestPictures pictures, Action<VideoClip> fallBack, ServiceOptions options, ServiceLog log) : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.25), LongestPause = TimeSpan.FromSeconds(10);

    /// <summary>A piece is taken to be no later than this, so a camera whose stamps run slow does not fall behind.</summary>
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(2);

    /// <summary>An event's best frame may be this old when it is chosen.</summary>
    private static readonly TimeSpan OldestBest = TimeSpan.FromSeconds(8);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly QuietLog failures = new(log.Warning, options.Clock), openings = new(log.Info, options.Clock);
    private readonly Lock gate = new();
    private CancellationTokenSource session = new();
    private (CameraSettings? Source, bool HasSound) wanted;
    private Task? serving;

    /// <summary>When the next piece is overdue; null while there is no stream.</summary>
    private TimeSpan? overdueAt;

    public string? Problem => failures.Standing;

    public void Configure(VideoSettings? settings)
    {
        lock (gate)
        {
            clips.LookBack = settings?.Before + OldestBest ?? default;
            (CameraSettings? Source, bool HasSound) next = (settings?.Source, settings is { Source: not null, HasSound: true });
            if (next == wanted)
                return;
            session.Cancel();
            (wanted, session, overdueAt) = (next, new CancellationTokenSource(), null);
            if (next.Source is not { } source)
                return;
            CancellationToken cancellation = session.Token;
            serving ??= jobs.Serve("main stream", error => failures.Start($"video.source: {Failure.Describe(error)}"));
            jobs.Writer.TryWrite(() => Run(source, next.HasSound, cancellation));
        }
    }

    /// <returns>False while the stream is not coming.</returns>
    public bool TryBegin(VideoClip clip)
    {
        lock (gate)
        {
            if (overdueAt is not { } overdue || options.Clock.Now() > overdue)
                return false;
            clips.Add(clip);
            pictures.Want(clip, clip.Subject.StartedAt, clips.Recent);
            return true;
        }
    }

    /// <summary>The clip's event has a better frame, of that moment.</summary>
    public void ReplaceBest(VideoClip clip, TimeSpan capturedAt)
    {
        lock (gate)
        {
            if (clip.IsCopied)
                pictures.Want(clip, capturedAt, clips.Recent);
        }
    }

    public void End(VideoClip clip, TimeSpan eventEnd)
    {
        lock (gate)
            clips.End(clip, eventEnd);
    }

    /// <summary>Call often. While there is no stream, no piece comes to finish a clip.</summary>
    public void Tick(TimeSpan now)
    {
        lock (gate)
        {
            if (overdueAt is null)
                clips.FinishUpTo(now - LongestDelay);
            else if (now > overdueAt)
                FallBack();
        }
    }

    public void Dispose()
    {
        Configure(null);
        jobs.Writer.TryComplete();
        serving?.Wait(TimeSpan.FromSeconds(3));
    }

    private void Run(CameraSettings source, bool withSound, CancellationToken cancellation)
    {
        using StreamCopy stream = new(source, withSound, options.Ffmpeg);
        for (TimeSpan pause = FirstPause; !cancellation.IsCancellationRequested;)
        {
            TimeSpan began = options.Clock.Now();
            string? problem = Receive(stream, source, cancellation);
            stream.Dispose();
            if (problem is null || cancellation.IsCancellationRequested)
                continue;
            failures.Start($"video.source: {problem} Meanwhile, events are filmed from camera.source.");
            Lose();
            pause = options.Clock.Now() - began > 3 * LongestPause ? FirstPause : pause;
            cancellation.WaitHandle.WaitOne(pause);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }

        failures.End();
        lock (gate)
            clips.Clear();
    }

    /// <summary>One connection.</summary>
    /// <returns>Why it ended; null if that is no fault.</returns>
    private string? Receive(StreamCopy stream, CameraSettings source, CancellationToken cancellation)
    {
        try
        {
            stream.Connect();
            StreamClock? stamps = null;
            foreach (Mp4Fragment fragment in Mp4Fragment.ReadAll(bytes => stream.Fill(bytes, cancellation)))
            {
                if (!stream.IsHevc && fragment.Header.Codec == "hev1")
                {
                    stream.IsHevc = true;
                    return null;
                }

                if (stamps is null)
                    Announce(fragment.Header, source);

                // A fragment comes out when the key frame after it goes in.
                TimeSpan now = options.Clock.Now(), end = (stamps ??= new()).ToLocal(fragment.Time + fragment.Duration, now);
                stream.Patience = source.StartTimeout + fragment.Duration;
                Take(new VideoPiece(fragment, (now - end < LongestDelay ? end : now - LongestDelay) - fragment.Duration));
            }

            return cancellation.IsCancellationRequested ? null : stream.ExplainEnd();
        }
        catch (Exception error)
        {
            return Failure.Describe(error);
        }

        void Take(VideoPiece piece)
        {
            lock (gate)
            {
                if (!cancellation.IsCancellationRequested)
                    overdueAt = options.Clock.Now() + 2 * piece.Fragment.Duration + LongestDelay;
                pictures.Take(piece);
                clips.Take(piece);
            }

            failures.End();
        }
    }

    private void Announce(Mp4Header header, CameraSettings source)
    {
        Orientation turn = source.Orientation;
        header.Orient(turn.QuarterTurns, turn.Flip is Flip.Horizontal or Flip.Both, turn.Flip is Flip.Vertical or Flip.Both);
        pictures.Orientation = turn;
        openings.Note($"Recording from {source.DisplayName}: {header.Size.Width}x{header.Size.Height}, "
            + $"{(header.HasSound ? "with" : "without")} sound.");
    }

    private void Lose()
    {
        lock (gate)
        {
            overdueAt = null;
            FallBack();
        }
    }

    /// <summary>It cannot wait for a stalled stream to time out: the watched one is held for only a few seconds.</summary>
    private void FallBack()
    {
        foreach (VideoClip clip in clips.TakeUnbegun().Concat(clips.BeginFallbacks()))
        {
            clip.BestAt = null;
            fallBack(clip);
        }
    }
}
