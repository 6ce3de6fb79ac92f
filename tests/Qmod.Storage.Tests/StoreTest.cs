using Qmod.Tests;

namespace Qmod.Storage.Tests;

/// <summary>A store of visits, on a disk that holds nothing else.</summary>
public abstract class StoreTest : IDisposable
{
    private EventStore? store;

    private protected ScratchDirectory Scratch { get; } = new(inMemory: true);

    private protected SteppedClock Clock { get; } = new();

    private protected EventStore Store => store!;

    private protected long? DiskBytes { get; set; }

    private protected long? DiskInodes { get; set; }

    private protected IReadOnlyList<long> Present => EventReader.Sequences(Scratch.Path);

    public void Dispose()
    {
        store?.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static StorageSettings RoomFor(int events) =>
        new() { MaximumBytes = events * Samples.EventBytes, MinimumFreeBytes = 0, HasZones = true };

    private protected void Start(StorageSettings limits)
    {
        store?.Dispose();
        long FreeBytes(string path) => DiskBytes is { } size ? size - Present.Count * Samples.EventBytes : 1L << 40;
        store = new EventStore(limits with { Directory = Scratch.Path }, Clock, FreeBytes)
        {
            FreeInodes = path => DiskInodes is { } inodes
                ? inodes - Directory.GetFileSystemEntries(path, "*", SearchOption.AllDirectories).Length
                : long.MaxValue,
        };
        store.Open();
    }

    /// <param name="visit">Null begins one.</param>
    private protected EventRecord Save(bool isConfirmed = true, string? zone = null, long? visit = null, bool isOpen = false)
    {
        long sequence = Store.ReserveSequence();
        EventRecord record = Samples.Record(sequence, Clock.Wall) with
        {
            Visit = visit ?? sequence,
            Confirmed = isConfirmed,
            Zones = zone is null ? [] : [zone],
        };
        return Store.Save(isOpen ? record : record.Ended(), Samples.Pictures(sequence));
    }

    private protected static void Repeat(int times, Action action) => Enumerable.Range(0, times).ToList().ForEach(_ => action());

    private protected void TidyUp()
    {
        while (!Store.Tidy())
        {
        }
    }

    private protected StoredVisit Visit(long number) =>
        VisitReader.Gather(EventReader.ReadAll(Scratch.Path)).Single(visit => visit.Record.Visit == number);
}
