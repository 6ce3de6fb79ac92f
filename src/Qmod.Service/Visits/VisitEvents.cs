using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Keeps each event's record in step with its visitor, and hands visits on to be announced.</summary>
/// <remarks>The <see cref="EventTracker"/> uses it under its lock.</remarks>
internal sealed class VisitEvents(EventRecorder recorder, VisitAnnouncer announcer, WallClock wall) : IVisitObserver
{
    private readonly Dictionary<Visit, OpenVisit> visits = [];
    private readonly Dictionary<Visitor, Member> members = [];

    /// <summary>What the store keeps.</summary>
    public VisitFilter Kept { get; set; } = VisitFilter.Everything;

    public OpenEvent Start(Visitor visitor, EventRecord record, Moment moment, EventPictures? pictures)
    {
        OpenEvent started = recorder.Start(record, moment, pictures, (Of(visitor.Visit), visitor.Traits));
        members[visitor] = new Member(started) { Described = (visitor.Visit, visitor.Mover) };
        visitor.Visit.IsChanged = true;
        return started;
    }

    public void Changed(Visit visit)
    {
        // An input's event waits briefly for a picture.
        (Visitor Visitor, Member Member)[] known =
            [.. visit.Members.Where(members.ContainsKey).Select(visitor => (visitor, members[visitor]))];
        Traits Whole(Visitor visitor) => visitor.Traits with { Zones = visitor.Visited };
        bool isKept = Kept.IsInHours(wall) && known.Any(each => Kept.Admits(Whole(each.Visitor)));
        foreach ((Visitor visitor, Member member) in known)
        {
            if (isKept && !member.IsKept)
                recorder.Approve(member.Event);
            member.IsKept |= isKept;
            if (member.Described != (visit, visitor.Mover))
                recorder.Describe(member.Event, Of(visit), Whole(visitor));
            member.Described = (visit, visitor.Mover);
        }

        OpenVisit own = Of(visit);
        recorder.Then(() => announcer.Tell(own, [.. known.Select(each => each.Member.Event)], isOver: false));
    }

    public void Retired(Visitor visitor)
    {
        if (members.Remove(visitor, out Member? member) && !member.IsKept)
            recorder.Discard(member.Event);
    }

    public void Ended(Visit visit)
    {
        if (!visits.Remove(visit, out OpenVisit? own))
            return;
        recorder.Then(() => announcer.Tell(own, [], isOver: true));
        recorder.EndVideo(own);
    }

    private OpenVisit Of(Visit visit) => visits.TryGetValue(visit, out OpenVisit? own) ? own : visits[visit] = new OpenVisit();

    private sealed record Member(OpenEvent Event)
    {
        public (Visit, Mover) Described { get; set; }

        /// <summary>It matters to the store, or one that was there with it does.</summary>
        public bool IsKept { get; set; }
    }
}
