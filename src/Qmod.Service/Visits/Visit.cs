namespace Qmod.Service;

/// <summary>The visitors that belong together in time: one through its pauses, and its companions.</summary>
public sealed class Visit
{
    /// <summary>One that grows beyond this many events gives way to a new one, so that its list stays small.</summary>
    internal const int MostEvents = 500;

    private readonly List<string> pastClasses = [], pastZones = [];
    private Moment pastMotion;
    private bool wasConfirmed;

    internal Visit(Moment start) => (Start, pastMotion) = (start, start);

    public Moment Start { get; }

    /// <summary>When anything of it last moved.</summary>
    public Moment Moved => Members.Select(member => member.Moved).Append(pastMotion).MaxBy(moment => moment.CapturedAt);

    public bool IsConfirmed => wasConfirmed || Members.Exists(static member => member.Traits.IsConfirmed);

    public IReadOnlyList<string> Classes =>
        Storage.Classes.Merge(pastClasses.Concat(Members.SelectMany(member => member.Traits.Classes)));

    public IReadOnlyList<string> Zones => [.. pastZones.Union(Members.SelectMany(member => member.Visited))];

    public int Events => PastEvents + Members.Count;

    /// <summary>Those that are present, or have been lately. Of the others it keeps only the sum.</summary>
    internal List<Visitor> Members { get; } = [];

    /// <summary>Since its observer was last told.</summary>
    internal bool IsChanged { get; set; }

    private int PastEvents { get; set; }

    /// <summary>Whether a newcomer would be part of it. Snow or a branch keeps no confirmed visit open.</summary>
    internal bool IsGoingOn(TimeSpan now, TimeSpan pause)
    {
        bool isConfirmed = IsConfirmed;
        foreach (Visitor member in Members)
        {
            if ((member.Traits.IsConfirmed || !isConfirmed) && (member.IsPresent || now - member.Moved.CapturedAt <= pause))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Whether a member is no part of what has been going on: it came long after the start, and is graver than all who were
    /// there lately or is where none of them was. So a person is news in endless traffic, and after an hour of a cat.
    /// </summary>
    internal bool IsNews(Visitor member, TimeSpan pause)
    {
        if (!member.Traits.IsConfirmed || member.IsResumed || member.StartedAt - Start.CapturedAt < 2 * pause)
            return false;
        List<Visitor> others = Members.FindAll(other => other != member && other.Traits.IsConfirmed);
        return others.TrueForAll(other => other.Gravity < member.Gravity)
            || member.Visited.Except(others.SelectMany(other => other.Visited)).Any();
    }

    /// <summary>A member that has gone is kept for the pause, and for as long as one that came within it is present.</summary>
    internal Visitor? FindPastMember(TimeSpan now, TimeSpan pause)
    {
        TimeSpan horizon = now;
        foreach (Visitor member in Members)
            horizon = member.IsPresent && member.StartedAt < horizon ? member.StartedAt : horizon;
        foreach (Visitor member in Members)
        {
            if (!member.IsPresent && horizon - member.Moved.CapturedAt > pause)
                return member;
        }

        return null;
    }

    internal void Retire(Visitor member)
    {
        (pastMotion, wasConfirmed) = (Moved, IsConfirmed);
        pastClasses.AddRange([.. member.Traits.Classes.Except(pastClasses)]);
        pastZones.AddRange([.. member.Visited.Except(pastZones)]);
        Members.Remove(member);
        (PastEvents, IsChanged) = (PastEvents + 1, true);
    }
}
