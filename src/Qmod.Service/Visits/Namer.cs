using Qmod.Classification;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>Takes one look at a time, at once or in the background.</summary>
public interface ILooker : IDisposable
{
    /// <summary>Why it can look no more; null while it can.</summary>
    string? Problem { get; }

    /// <summary>The crop is left alone until its look has been taken.</summary>
    void Begin(Crop crop);

    bool TryTake(out Look look);
}

/// <summary>Shares the classifier among the visitors that move. Not thread-safe.</summary>
public sealed class Namer(ILooker looker) : IDisposable
{
    /// <summary>It counts as behind for this long after it last was.</summary>
    private static readonly TimeSpan Recovery = TimeSpan.FromMinutes(1);

    private readonly Crop crop = new();
    private readonly ObjectMask mask = new();
    private (Visitor Visitor, TimeSpan Age)? underWay;
    private TimeSpan? behindAt;

    public string? ProblemAt(TimeSpan now) => looker.Problem ?? (now - behindAt < Recovery
        ? "The classifier is not keeping up, so filters by class let visits through. Lower camera.fps, or use a faster board."
        : null);

    public void Dispose() => looker.Dispose();

    internal void Step(List<Visitor> present, IDetector detector, in FrameView frame, TimeSpan now)
    {
        while (TakeLook() && Next(present, now) is { Subject: { } subject } visitor)
        {
            detector.CopyMask(subject.Id, mask);
            crop.Cut(frame, subject.Box, mask.ReadRow);
            underWay = (visitor, now - visitor.StartedAt);
            looker.Begin(crop);
        }

        bool isStuck = underWay is var (looked, age) && now - (looked.StartedAt + age) >= Recognition.Deadline;
        behindAt = isStuck ? now : behindAt;
        foreach (Visitor visitor in present)
        {
            // Nothing is seen to move in a frame that the detector passes over.
            bool isWaiting = underWay?.Visitor == visitor
                || (visitor.Subject is not null && now - visitor.Moved.CapturedAt < Detector.ShortestInterval);
            if (isStuck || looker.Problem is not null)
                visitor.Recognition.GiveUp();
            else if (visitor.Recognition.Judge(now - visitor.StartedAt, isWaiting))
                behindAt = now;
        }
    }

    /// <summary>The one that has had the fewest looks, so that a crowd starves no newcomer.</summary>
    private static Visitor? Next(List<Visitor> present, TimeSpan now)
    {
        Visitor? next = null;
        foreach (Visitor visitor in present)
        {
            bool isDue = visitor.Subject is { IsMoving: true, Box.IsEmpty: false }
                && visitor.Recognition.WantsLook(now - visitor.StartedAt);
            if (isDue && (next is null || visitor.Recognition.Looks < next.Recognition.Looks))
                next = visitor;
        }

        return next;
    }

    /// <returns>Whether the classifier is free.</returns>
    private bool TakeLook()
    {
        if (underWay is var (visitor, age) && looker.TryTake(out Look look))
        {
            visitor.Recognition.Add(age, look);
            underWay = null;
        }

        return underWay is null && looker.Problem is null;
    }
}
