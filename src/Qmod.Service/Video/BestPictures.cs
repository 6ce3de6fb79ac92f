using System.Threading.Channels;
using Qmod.Capture;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Replaces an event's best picture with the same moment from the main stream, once that has come. Only the piece that holds it
/// is decoded, on a thread of its own. The feed calls it under its lock.
/// </summary>
internal sealed class BestPictures(VideoWriter writer, ServiceOptions options, ServiceLog log) : IDisposable
{
    /// <summary>With more waiting, an event keeps the picture from the stream that is watched.</summary>
    private const int Room = 8;

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly QuietLog failures = new(log.Warning, options.Clock);
    private readonly HashSet<VideoClip> awaited = [];
    private Task? serving;
    private int waiting;
    private volatile bool isStopping;

    public Orientation Orientation { get; set; }

    /// <param name="recent">Oldest first.</param>
    public void Want(VideoClip clip, TimeSpan capturedAt, IEnumerable<VideoPiece> recent)
    {
        clip.BestAt = capturedAt;
        awaited.Add(clip);
        foreach (VideoPiece piece in recent)
            Take(piece);
    }

    public void Take(VideoPiece piece) => awaited.RemoveWhere(clip =>
    {
        if (clip.BestAt >= piece.End)
            return false;

        // A moment well before the piece fell in a gap of the stream.
        if (clip.BestAt is { } moment && piece.CapturedAt - moment < TimeSpan.FromSeconds(0.5) && waiting < Room)
        {
            Interlocked.Increment(ref waiting);
            Then(() => Decode(clip, piece, moment));
        }

        return true;
    });

    /// <summary>Runs it once the pictures that wait now have been handed on.</summary>
    public void Then(Action job)
    {
        serving ??= jobs.Serve(
            "best picture", error => failures.Note($"A best picture was not taken from video.source. {Failure.Describe(error)}"));
        jobs.Writer.TryWrite(job);
    }

    public void Dispose()
    {
        isStopping = true;
        jobs.Writer.TryComplete();
        serving?.Wait(TimeSpan.FromSeconds(2));
    }

    private void Decode(VideoClip clip, VideoPiece piece, TimeSpan moment)
    {
        Interlocked.Decrement(ref waiting);
        if (clip.BestAt != moment || isStopping)
            return;
        byte[] jpeg = StillDecoder.Decode(options, piece.Fragment, moment - piece.CapturedAt, Orientation);
        writer.ReplaceBest(clip, moment, new EventFile(EventLayout.Best, jpeg));
    }
}
