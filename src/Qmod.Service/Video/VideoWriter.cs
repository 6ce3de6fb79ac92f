using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Writes the videos of events and visits on the storage thread, and tells of each once it is complete.</summary>
internal sealed class VideoWriter(DiskThread disk, StoreSet stores, StorageFault fault, QuietLog drops, Action<Notice> tell)
{
    private const int Room = 32 << 20;

    private readonly List<OpenVisit> ended = [];
    private int waitingBytes;

    /// <summary>From a video's being cut short until a visit's is whole again. Safe to read from any thread.</summary>
    public string? Problem { get; private set; }

    /// <summary>Each piece plays without those before it, so one that is dropped leaves only a gap.</summary>
    public void Append(VideoClip clip, VideoPiece piece)
    {
        if (Volatile.Read(ref waitingBytes) >= Room)
        {
            drops.Note("A second of video was dropped, as the disk is slow.");
            return;
        }

        Interlocked.Add(ref waitingBytes, piece.Fragment.Length);
        disk.Post(() =>
        {
            Interlocked.Add(ref waitingBytes, -piece.Fragment.Length);
            Write(clip.Subject.Clip!, () => AppendToEvent(clip, piece));
        });
    }

    /// <summary>It is left out if a later moment has become the best meanwhile.</summary>
    public void ReplaceBest(VideoClip clip, TimeSpan moment, EventFile picture) => disk.Post(() =>
    {
        if (clip.BestAt == moment)
            Write(clip, () => stores.ReplaceBest(clip.Subject, picture));
    });

    public void Finish(VideoClip clip) => disk.Post(() =>
    {
        Index(clip.Subject, clip.File);
        clip.IsComplete = true;
        if (clip.Subject is { Clip.IsCompleteWithFallback: true, Stored: { Record.Files.Video: not null } stored })
            tell(new VideoNotice(stored.Record, stored.Folder));
        FinishVisits();
    });

    public void Finish(OpenVisit visit) => disk.Post(() =>
    {
        ended.Add(visit);
        FinishVisits();
    });

    private void AppendToEvent(VideoClip clip, VideoPiece piece)
    {
        VideoPosition? position = clip.Position is { } last ? last.Next(piece) : VideoPosition.Of(piece, TimeSpan.Zero);
        if (position is null || !stores.AppendVideo(clip.Subject, clip.File, piece.Fragment, position.Time))
            return;
        clip.Position = position;
        OpenVisit? visit = clip == clip.Subject.Clip ? clip.Subject.Visit : null;
        visit?.Video.Add(clip, piece, (owner, time) => stores.AppendVisitVideo(owner, piece.Fragment, time));
    }

    private void FinishVisits()
    {
        while (ended.Find(each => each.Events.All(member => member.Clip?.IsCompleteWithFallback != false)) is { } visit)
        {
            ended.Remove(visit);
            foreach (OpenEvent owner in visit.Events.Where(member => member.Stored?.Record.Files.VisitVideo is not null))
                Index(owner, EventLayout.VisitVideo);
            if (!visit.Events.Any(member => member.Clip?.IsCutShort == true))
                Problem = null;

            // The quota may have taken it meanwhile.
            if (visit.Describe(isOpen: false) is var record && File.Exists(record.Video))
                tell(new VisitVideoNotice(record));
        }
    }

    /// <summary>Without room for its index a video still plays.</summary>
    private void Index(OpenEvent owner, string name) => Write(owner.Clip!, () => stores.FinishVideo(owner, name));

    /// <summary>Want of room for one video is no fault of the disk, which goes on saving events.</summary>
    private void Write(VideoClip clip, Action write) => fault.Guard(() =>
    {
        try
        {
            write();
        }
        catch (NoRoomException error)
        {
            Problem = $"video: the video of event {clip.Subject.Stored?.Record.Sequence} is cut short. {error.Message}";
            if (!clip.IsCutShort)
                drops.Note(Problem);
            clip.IsCutShort = true;
        }
    });
}
