using Qmod.Storage;

namespace Qmod.Service;

/// <summary>A visit as the recorder's thread knows it.</summary>
internal sealed class OpenVisit
{
    private readonly List<OpenEvent> events = [];
    private OpenEvent? first;
    private (int, bool, bool, double) bestRank;

    /// <summary>As it has been announced.</summary>
    public long Number => first!.Record.Sequence;

    /// <summary>For the storage thread. An event that was saved late may have been renumbered.</summary>
    public long StoredNumber => first!.Stored?.Record.Sequence ?? Number;

    /// <summary>For the storage thread.</summary>
    public VisitVideo Video { get; } = new();

    /// <summary>As JPEG; empty if there is none.</summary>
    public ReadOnlyMemory<byte> Best { get; private set; }

    /// <summary>The classes that have been logged and counted; null until it is confirmed.</summary>
    public IReadOnlyList<string>? Told { get; set; }

    /// <summary>Once it has ended they no longer change, and any thread may read them.</summary>
    public IReadOnlyList<OpenEvent> Events => events;

    public bool IsEmpty => events.Count == 0;

    /// <summary>Takes it from any other visit.</summary>
    public void Add(OpenEvent member)
    {
        if (member.Visit == this)
            return;
        member.Visit?.events.Remove(member);
        events.Add(member);
        (first, member.Visit) = (first ?? member, this);
    }

    /// <summary>An event lets go of its picture at its end, so the best is kept here.</summary>
    public void ConsiderPicture(OpenEvent member)
    {
        if (!member.Best.IsEmpty && VisitRecord.Rank(member.Record) is var rank && rank.CompareTo(bestRank) >= 0)
            (Best, bestRank) = (member.Best, rank);
    }

    public VisitRecord Describe(bool isOpen) => VisitRecord.Of(
        [.. events.Select(each => each.Stored is { } stored
            ? stored with { Record = each.Record with { Files = stored.Record.Files } }
            : new StoredEvent(each.Record with { Files = new EventFiles() }, ""))],
        isOpen);
}
