using Qmod.Tests;

namespace Qmod.Storage.Tests;

public sealed class EventStoreTests : IDisposable
{
    private readonly ScratchDirectory scratch = new();
    private readonly SteppedClock clock = new();
    private EventStore? store;

    // A disk of this size that holds nothing but the events.
    private long diskBytes = 1L << 40;

    public void Dispose()
    {
        store?.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void SequenceNumbersSurviveRestartsAWrongClockAndTheLossOfEveryEvent()
    {
        Start();
        Save(2);
        clock.Wall = DateTimeOffset.UnixEpoch;
        Start();
        Save(1);
        Assert.Equal([1, 2, 3], Kept());
        Directory.Delete(scratch["events"], recursive: true);
        Start();
        Save(1);
        Assert.Equal([4], Kept());
    }

    [Theory]
    [InlineData("")]
    [InlineData("\0\0\0\0")]
    [InlineData("99999999999999999999999999")]
    public void ATornSequenceFileIsTolerated(string text)
    {
        Start();
        Save(2);
        File.WriteAllText(scratch["qmod-sequence"], text);
        Start();
        Save(1);
        Assert.Equal([1, 2, 3], Kept());
    }

    [Fact]
    public void TheQuotaRemovesTheOldestBySequenceNotByDate()
    {
        Start(new StorageSettings { MaximumBytes = 3 * Samples.EventBytes });
        Save(2);
        clock.Wall = DateTimeOffset.UnixEpoch;
        Save(2);
        Start(new StorageSettings { MaximumBytes = 3 * Samples.EventBytes });
        Save(1);
        Assert.Equal([3, 4, 5], Kept());
        Assert.Equal(3 * Samples.EventBytes, store!.StoredBytes);
    }

    [Fact]
    public void AVideoCountsAgainstTheQuotaAsItGrowsAndGoesWithItsEvent()
    {
        Start(new StorageSettings { MaximumBytes = 4 * Samples.EventBytes });
        Save(3);
        EventRecord record = EventReader.Read(scratch.Path, 3)!.Record;
        byte[] fragment = new byte[Samples.EventBytes - 4096];
        store!.AppendVideo(record, EventLayout.Video, header: new byte[100], fragment);
        store.AppendVideo(
            record with { Files = record.Files with { Video = EventLayout.Video } }, EventLayout.Video, default, fragment);
        Assert.Equal([2, 3], Kept());
        Assert.Equal(100 + 2 * fragment.Length, new FileInfo(scratch["events/00000003/video.mp4"]).Length);
        Save(2);
        Assert.Equal([4, 5], Kept());
        Assert.False(Path.Exists(scratch["events/00000003"]));
    }

    [Fact]
    public void TheFloorKeepsRoomOnTheDisk()
    {
        diskBytes = 10 * Samples.EventBytes;
        Start(new StorageSettings { MinimumFreeBytes = 8 * Samples.EventBytes });
        Save(5);
        Assert.Equal([4, 5], Kept());
    }

    [Fact]
    public void NothingIsRemovedOrWrittenWhenThatCouldNotMakeRoom()
    {
        Start(new StorageSettings { MinimumFreeBytes = 8 * Samples.EventBytes });
        Save(2);
        string before = Listing();
        diskBytes = 5 * Samples.EventBytes;
        Assert.Contains("min_free_megabytes", Assert.Throws<NoRoomException>(() => Save(1)).Message);
        store!.Limits = new StorageSettings { MinimumFreeBytes = 0, MaximumBytes = Samples.EventBytes - 1 };
        Assert.Contains("max_megabytes", Assert.Throws<NoRoomException>(() => Save(1)).Message);
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void AgeRunsOnTheMonotonicClock()
    {
        Start(new StorageSettings { MaximumAge = TimeSpan.FromDays(7) });
        Save(1);
        clock.Pass(TimeSpan.FromDays(5));
        Save(1);
        clock.Wall += TimeSpan.FromDays(3650);
        store!.Tidy();
        Assert.Equal([1, 2], Kept());
        clock.Wall = DateTimeOffset.UnixEpoch;
        clock.Pass(TimeSpan.FromDays(3));
        store.Tidy();
        Assert.Equal([2], Kept());
    }

    [Fact]
    public void AnEventDated1970IsAsOldAsTheOneAfterIt()
    {
        DateTimeOffset today = clock.Wall;
        Start();
        DateTimeOffset[] dates = [DateTimeOffset.UnixEpoch, today.AddDays(-9), DateTimeOffset.UnixEpoch, today.AddDays(-1)];
        foreach (DateTimeOffset date in dates)
        {
            clock.Wall = date;
            Save(1);
        }

        clock.Wall = today;
        Start(new StorageSettings { MaximumAge = TimeSpan.FromDays(7) }).Tidy();
        Assert.Equal([3, 4], Kept());
    }

    [Fact]
    public void OnlyItsOwnFilesAreEverRemoved()
    {
        Start();
        Save(2);
        Directory.CreateDirectory(scratch["events/00000003"]);
        Directory.CreateDirectory(scratch["events/holiday"]);
        Directory.Move(scratch["events/00000002"], scratch["elsewhere"]);
        Directory.CreateSymbolicLink(scratch["events/00000002"], scratch["elsewhere"]);
        string[] foreign = ["notes.txt", "events/holiday/mask.png", "events/00000001/keep.jpg", "events/00000003/event.json"];
        foreach (string name in foreign)
            File.WriteAllText(scratch[name], "mine");

        Start(new StorageSettings { MaximumBytes = Samples.EventBytes });
        Save(3);
        Assert.Equal([6], Kept());
        Assert.All(foreign, name => Assert.Equal("mine", File.ReadAllText(scratch[name])));
        Assert.Single(Directory.GetFiles(scratch["events/00000001"]));
        Assert.Equal(4, Directory.GetFiles(scratch["elsewhere"]).Length);
    }

    [Fact]
    public void AnIdleStoreWritesNothing()
    {
        Start().Tidy();
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path));
        Save(2);
        string before = Listing();
        Start().Tidy();
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void ASecondStoreIsRefusedUntilTheFirstHasGone()
    {
        Start();
        using EventStore second = new(new StorageSettings { Directory = scratch.Path + "/." }, clock, Disk.FreeBytes);
        Assert.Throws<StorageInUseException>(second.Open);
        store!.Dispose();
        second.Open();
    }

    [Fact]
    public async Task AProgramThatIsStartingDoesNotKeepTheFolderLocked()
    {
        using EventStore again = new(new StorageSettings { Directory = scratch.Path }, clock, Disk.FreeBytes);
        Task starting = Task.Run(
            () => Assert.All(Enumerable.Range(0, 200), _ => Assert.Equal(0, Programs.Run("true").Status)),
            TestContext.Current.CancellationToken);
        while (!starting.IsCompleted)
        {
            again.Open();
            again.Dispose();
        }

        await starting;
    }

    [Fact]
    public void AnOpenEventIsClosedAsInterruptedAtTheNextStart()
    {
        EventRecord open = Start().Save(Samples.Record(store!.ReserveSequence(), clock.Wall), Samples.Pictures(1));
        Assert.True(store.Update(open.WithMask("mask-001.png"), [Samples.Picture("mask-001.png", 1)]));
        Start().Tidy();
        Assert.Equal(
            new EventEnd(clock.Wall.AddSeconds(2.5), 30, 2.5, EndReason.Interrupted),
            EventReader.Read(scratch.Path, 1)!.Record.End);
    }

    [Fact]
    public void AnEventIsNeverRemovedToMakeRoomForItsOwnMask()
    {
        Start(new StorageSettings { MaximumBytes = Samples.EventBytes });
        EventRecord open = store!.Save(Samples.Record(store.ReserveSequence(), clock.Wall), Samples.Pictures(1));
        Assert.Throws<NoRoomException>(() => store.Update(open.WithMask("mask-001.png"), [Samples.Picture("mask-001.png", 1)]));
        Assert.True(store.Update(open.Ended(), []));
        Save(1);
        Assert.False(store.Update(open.Ended(), []));
        Assert.Equal([2], Kept());
    }

    [Fact]
    public void ANumberReservedBeforeTheDiskAppearedIsNotUsedTwice()
    {
        Start();
        Save(3);
        store!.Dispose();
        using EventStore late =
            new(new StorageSettings { Directory = scratch.Path, MinimumFreeBytes = 0 }, clock, Disk.FreeBytes);
        Assert.Equal(4, late.Save(Samples.Record(late.ReserveSequence(), clock.Wall), Samples.Pictures(4)).Sequence);
        Assert.Equal([1, 2, 3, 4], Kept());
    }

    [Fact]
    public void ADirectoryThatWasDeletedIsMadeAgain()
    {
        Start();
        Save(1);
        Directory.Delete(scratch.Path, recursive: true);
        Save(1);
        Assert.Equal([2], Kept());
    }

    [Fact]
    public void EventsThatTheUserHasDeletedNoLongerCount()
    {
        Start(new StorageSettings { MaximumBytes = 4 * Samples.EventBytes });
        Save(4);
        Directory.Delete(EventLayout.Folder(scratch.Path, 3), recursive: true);
        Save(1);
        Assert.Equal([1, 2, 4, 5], Kept());
    }

    [Fact]
    public void TheStoredSizeFollowsFilesThatAreRemovedAndEventsThatAreCopiedIn()
    {
        Start();
        Save(2);
        string first = EventLayout.Folder(scratch.Path, 1);
        Directory.Move(first, scratch["away"]);
        store!.Tidy();
        Assert.Equal(Samples.EventBytes, store.StoredBytes);
        Directory.Move(scratch["away"], first);
        Directory.SetLastWriteTimeUtc(first, DateTime.UnixEpoch);
        store.Tidy();
        Assert.Equal(2 * Samples.EventBytes, store.StoredBytes);
        File.Delete(Path.Combine(first, EventLayout.Mask));
        store.Tidy();
        Assert.InRange(store.StoredBytes, Samples.EventBytes + 1, 2 * Samples.EventBytes - 1);
    }

    [Fact]
    public void ALackOfRoomLastsUntilTheEventThatWasRefusedWouldFit()
    {
        Start(new StorageSettings { MaximumBytes = Samples.EventBytes - 1 });
        Assert.Throws<NoRoomException>(() => Save(1));
        Assert.Throws<NoRoomException>(() => store!.Tidy());
        store!.Limits = new StorageSettings();
        store.Tidy();
    }

    [Fact]
    public void AnotherDisksEventOfTheSameNumberIsNotOverwritten()
    {
        Start();
        Save(1);
        Assert.False(store!.Update(Samples.Record(1, clock.Wall.AddDays(1)), []));
    }

    [Fact]
    public void APathIsTheSameInAnySpellingEvenBeforeItExists()
    {
        Directory.CreateSymbolicLink(scratch["link"], "disk");
        string[] spellings = [scratch["disk/store/"], scratch["link/store"], scratch["disk/./other/../store"]];
        Assert.All(spellings, path => Assert.True(FileIdentity.AreSame(path, scratch["disk/store"])));
        Directory.CreateDirectory(scratch["disk/store"]);
        Assert.All(spellings, path => Assert.True(FileIdentity.AreSame(path, scratch["disk/store"])));
        Assert.False(FileIdentity.AreSame(scratch["disk/one"], scratch["disk/two"]));
    }

    private EventStore Start(StorageSettings? limits = null)
    {
        store?.Dispose();
        store = new EventStore(
            (limits ?? new StorageSettings()) with { Directory = scratch.Path },
            clock,
            _ => diskBytes - Kept().Length * Samples.EventBytes);
        store.Open();
        return store;
    }

    private void Save(int count)
    {
        for (int i = 0; i < count; i++)
        {
            long sequence = store!.ReserveSequence();
            store.Save(Samples.Record(sequence, clock.Wall).Ended(), Samples.Pictures(sequence));
        }
    }

    private long[] Kept() => [.. EventReader.ReadAll(scratch.Path).Select(stored => stored.Record.Sequence)];

    private string Listing() => string.Join('\n', Directory.GetFileSystemEntries(scratch.Path, "*", SearchOption.AllDirectories)
        .Append(scratch.Path)
        .Order()
        .Select(path => $"{path} {File.GetLastWriteTimeUtc(path).Ticks}"));
}
