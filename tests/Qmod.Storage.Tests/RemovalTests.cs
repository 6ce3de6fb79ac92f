namespace Qmod.Storage.Tests;

public sealed class RemovalTests : StoreTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheUnconfirmedGoFirstThenThoseOutsideEveryZoneThenTheOldest(bool restarts)
    {
        Start(RoomFor(6));
        Save(zone: "door");
        Save();
        Save(isConfirmed: false, zone: "door");
        Save(zone: "door");
        Save();
        Save(isConfirmed: false);
        foreach (long next in new long[] { 6, 3, 2, 5, 1, 4 })
        {
            if (restarts)
                Start(RoomFor(6));
            IReadOnlyList<long> before = Present;
            Save(zone: "door");
            Assert.Equal([next], before.Except(Present));
        }
    }

    [Fact]
    public void AVisitCountsAsItsBestEventAndGoesWhole()
    {
        Start(RoomFor(5));
        Save(isConfirmed: false);
        Save(zone: "door", visit: 1);
        Save();
        Save(isConfirmed: false, zone: "door", visit: 3);
        Save(visit: 3);
        Save(zone: "door");
        Assert.Equal([1, 2, 6], Present);
    }

    [Fact]
    public void AnEventIsRankedByWhatItTurnsOutToBe()
    {
        Start(RoomFor(2));
        EventRecord record = Save(isConfirmed: false, isOpen: true);
        Store.Update(record.Ended() with { Confirmed = true, Zones = ["door"] }, []);
        Repeat(3, () => Save());
        Assert.Equal([1, 4], Present);
    }

    [Fact]
    public void ZonesThatAreNoLongerConfiguredProtectNothing()
    {
        Start(RoomFor(2));
        Repeat(2, () => Save(zone: "door"));
        Store.Limits = RoomFor(2) with { HasZones = false };
        Repeat(2, () => Save());
        Assert.Equal([3, 4], Present);
    }

    [Fact]
    public void AVisitThatGoesOnHasTimeToMatterButAnEndlessOneTakesOnlyItsShare()
    {
        Start(RoomFor(40));
        Repeat(40, () => Save(zone: "door"));
        Repeat(3, () => Save(isConfirmed: false, visit: 41));
        Assert.Equal([41, 42, 43], Visit(41).Record.Events);
        Repeat(50, () => Save(isConfirmed: false, visit: 41));
        Assert.Equal([41, 90, 91, 92, 93], Visit(41).Record.Events);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AKeptVisitOutlastsEveryLimitAndTakesNoneOfTheQuota(bool isRunning)
    {
        StorageSettings limits = RoomFor(2) with { MaximumAge = TimeSpan.FromDays(1) };
        Start(limits);
        Save(isConfirmed: false);
        VisitMark.Keep.Set(Visit(1));
        Save(isConfirmed: false, visit: 1);
        if (!isRunning)
            Start(limits);
        Clock.Pass(TimeSpan.FromDays(2));
        Repeat(3, () => Save());
        Assert.Equal([1, 2, 4, 5], Present);

        VisitMark.Keep.Clear(Visit(1));
        TidyUp();
        Assert.Equal([4, 5], Present);
    }

    [Fact]
    public void AMarkThatNoSurveyHasFoundYetStillHolds()
    {
        Start(RoomFor(150));
        Repeat(150, () => Save());
        TidyUp();
        VisitMark.Keep.Set(Visit(1));
        Repeat(2, () => Save());
        Assert.Equal([1, 3], Present.Take(2));
    }

    [Fact]
    public void KeptVisitsThatFillTheDiskAreNamedAsTheCause()
    {
        DiskBytes = 2 * Samples.EventBytes + 1;
        Start(RoomFor(10));
        Repeat(2, () => VisitMark.Keep.Set(Visit(Save().Sequence)));
        Assert.Contains("qmod visits release", Assert.Throws<NoRoomException>(() => Save()).Message);
        Assert.Throws<NoRoomException>(TidyUp);
        VisitMark.Keep.Clear(Visit(2));
        TidyUp();
        Save();
        Assert.Equal([1, 4], Present);
    }

    [Fact]
    public void RunningOutOfInodesCountsAsFull()
    {
        DiskInodes = 24;
        Start(RoomFor(100));
        Repeat(6, () => Save());
        Assert.Equal([4, 5, 6], Present);

        DiskInodes = 8;
        Assert.Contains("inodes", Assert.Throws<NoRoomException>(() => Save()).Message);
        Assert.Equal([4, 5, 6], Present);
        Assert.Throws<NoRoomException>(TidyUp);
    }

    [Fact]
    public void TheRealDiskTellsItsInodes() => Assert.True(Disk.FreeInodes(Scratch.Path) > 0);

    [Theory]
    [InlineData("quota")]
    [InlineData("floor")]
    [InlineData("age")]
    public void NoSaveWaitsForALargeExcess(string limit)
    {
        DiskBytes = limit == "floor" ? 1000 * Samples.EventBytes : null;
        Start(RoomFor(1000));
        Repeat(90, () => Save());
        Clock.Pass(TimeSpan.FromDays(2));
        Store.Limits = limit switch
        {
            "quota" => RoomFor(1),
            "floor" => RoomFor(1000) with { MinimumFreeBytes = 999 * Samples.EventBytes },
            _ => RoomFor(1000) with { MaximumAge = TimeSpan.FromDays(1) },
        };
        Assert.False(Store.Tidy());
        Save();
        Assert.InRange(Present.Count, 70, 89);
        TidyUp();
        Assert.Equal([91], Present);
    }

    [Fact]
    public void NoSaveWaitsForALargeStoreToBeReadAndNothingGoesUntilItIs()
    {
        Start(RoomFor(1000));
        Save(isConfirmed: false);
        Repeat(299, () => Save());
        Start(RoomFor(300));
        Save();
        Assert.Equal(301, Present.Count);
        TidyUp();
        Assert.Equal((2, 300), (Present[0], Present.Count));
    }
}
