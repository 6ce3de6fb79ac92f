using Qmod.Storage;

namespace Qmod.Web;

/// <summary>One store's visits. It reads each record only when it is needed, and once. Safe from any thread.</summary>
internal sealed class VisitCatalog(string store)
{
    /// <summary>An event that ended this long ago neither changes, nor is followed by more of its visit.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMinutes(10);

    /// <summary>Some file systems keep times no finer, so a second change within it would go unseen.</summary>
    private static readonly TimeSpan TimestampStep = TimeSpan.FromSeconds(2);

    private readonly EventFactsReader reader = new(store);
    private readonly Lock listing = new();
    private Slot[] slots = [];
    private DateTime? listedChange;

    public string Store => store;

    /// <summary>Reads every record. It starts from the oldest, so that it meets a search that runs meanwhile halfway.</summary>
    public void ReadAhead() => Array.ForEach(List(), slot => FactsOf(slot));

    /// <summary>By falling number, as they are asked for.</summary>
    public IEnumerable<VisitFacts> NewestFirst()
    {
        // A visit is whole once the walk has come to its number. Those from before 0.2 have none, and wait in a run.
        List<VisitFacts> unfinished = [];
        List<EventFacts> unnumbered = [];
        Slot[] all = List();
        for (int index = all.Length - 1; index >= -1; index--)
        {
            EventFacts? facts = index < 0 ? null : FactsOf(all[index]);
            if (unnumbered is [.., var next] && (index < 0 || (facts is not null && !MayPrecede(facts, next))))
            {
                unfinished.AddRange(GatherByTime(unnumbered));
                unnumbered.Clear();
            }

            if (facts is { IsMotion: true, Visit: null })
                unnumbered.Add(facts);
            else if (facts is not null)
                Add(unfinished, facts);

            long reached = index < 0 ? long.MinValue : unnumbered is [var newest, ..] ? newest.Sequence : all[index].Sequence;
            unfinished.Sort(static (first, second) => first.Number.CompareTo(second.Number));
            for (; unfinished is [.., var whole] && whole.Number >= reached; unfinished.RemoveAt(unfinished.Count - 1))
                yield return whole;
        }
    }

    private static void Add(List<VisitFacts> unfinished, EventFacts facts)
    {
        long number = facts.Visit ?? facts.Sequence;
        int place = unfinished.FindIndex(visit => visit.Number == number);
        if (place < 0)
            unfinished.Add(new VisitFacts(number, new[] { facts }));
        else
            unfinished[place] = new VisitFacts(number, [facts, .. unfinished[place].Events]);
    }

    private static bool MayPrecede(EventFacts earlier, EventFacts later) =>
        (later.Start - (earlier.End ?? earlier.Start)).Duration() < Settling;

    /// <param name="run">Newest first.</param>
    private static List<VisitFacts> GatherByTime(List<EventFacts> run)
    {
        static StoredEvent Outline(EventFacts facts) => new(
            new EventRecord
            {
                Sequence = facts.Sequence,
                Time = facts.Start,
                End = facts.End is { } end ? new EventEnd(end, 0, 0, EndReason.Finished) : null,
            },
            Folder: "");
        Dictionary<long, EventFacts> bySequence = run.ToDictionary(facts => facts.Sequence);
        return [.. VisitReader.Gather(Enumerable.Reverse(run).Select(Outline))
            .Select(visit => new VisitFacts(visit.Record.Visit, [.. visit.Record.Events.Select(each => bySequence[each])]))];
    }

    private EventFacts? FactsOf(Slot slot)
    {
        if (slot.Settled is { } known)
            return known;
        EventFacts? facts = reader.Read(slot.Sequence);
        if (facts?.End is { } end && (DateTime.UtcNow - end).Duration() > Settling)
            slot.Settled = facts;
        return facts;
    }

    /// <summary>Oldest first.</summary>
    private Slot[] List()
    {
        lock (listing)
        {
            DateTime changed = Directory.GetLastWriteTimeUtc(EventLayout.EventsFolder(store));
            if (changed == listedChange)
                return slots;
            listedChange = (DateTime.UtcNow - changed).Duration() > TimestampStep ? changed : null;
            Dictionary<long, Slot> known = slots.ToDictionary(slot => slot.Sequence);
            slots = [.. EventReader.Sequences(store).Select(sequence => known.GetValueOrDefault(sequence) ?? new Slot(sequence))];

            // Another disk, or a store that was wiped, uses the same numbers again.
            if (Array.Find(slots, slot => slot.Settled is not null) is { } sample
                && reader.Read(sample.Sequence)?.Start != sample.Settled!.Start)
            {
                slots = [.. slots.Select(slot => new Slot(slot.Sequence))];
            }

            return slots;
        }
    }

    private sealed class Slot(long sequence)
    {
        public long Sequence => sequence;

        public EventFacts? Settled { get; set; }
    }
}
