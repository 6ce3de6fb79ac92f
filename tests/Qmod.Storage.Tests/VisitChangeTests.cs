namespace Qmod.Storage.Tests;

/// <summary>What the owner does to visits, beside a store that runs or has stopped.</summary>
public sealed class VisitChangeTests : StoreTest
{
    public VisitChangeTests() => Start(RoomFor(100));

    [Fact]
    public void ADeletedVisitGoesWholeAndItsNumberIsNeverUsedAgain()
    {
        Save();
        Save();
        Save(visit: 1);
        VisitMark.FalseAlarm.Set(Visit(1));
        VisitDeletion.Delete(Visit(1));
        TidyUp();
        Assert.Equal([EventLayout.Folder(Scratch.Path, 2)], Directory.GetDirectories(EventLayout.EventsFolder(Scratch.Path)));
        Assert.Equal(Samples.EventBytes, Store.StoredBytes);

        Start(RoomFor(100));
        Assert.Equal(4, Save().Sequence);
    }

    [Fact]
    public void AKeptVisitIsNotDeleted()
    {
        Save();
        VisitMark.Keep.Set(Visit(1));
        Save(visit: 1);
        Assert.Contains("is kept", Assert.Throws<VisitInUseException>(() => VisitDeletion.Delete(Visit(1))).Message);
        Assert.Equal([1, 2], Present);
    }

    [Fact]
    public void AnOpenVisitIsDeletedOnlyOnceItsServiceHasGone()
    {
        Save(isOpen: true);
        Assert.Contains("going on", Assert.Throws<VisitInUseException>(() => VisitDeletion.Delete(Visit(1))).Message);
        Store.Dispose();
        VisitDeletion.Delete(Visit(1));
        Assert.Empty(Present);
    }

    [Fact]
    public void AFalseAlarmIsMarkedWithAVersionAndRemovedLikeAnyOther()
    {
        Start(RoomFor(2));
        Save();
        VisitMark.FalseAlarm.Set(Visit(1));
        Assert.Equal((true, false), (VisitMark.FalseAlarm.IsOn(Visit(1)), VisitMark.Keep.IsOn(Visit(1))));
        Assert.Equal("{\"version\":1}\n", File.ReadAllText(Path.Combine(Visit(1).Events[0].Folder, "false-alarm.json")));
        Repeat(2, () => Save());
        Assert.False(Path.Exists(EventLayout.Folder(Scratch.Path, 1)));
    }

    [Fact]
    public void AVisitIsFoundByItsNumberEvenWithoutItsFirstEvent()
    {
        Store.Remove(Save());
        Save();
        Save(visit: 1);
        Save(visit: 2);
        Assert.Equal([3], VisitReader.Find(Scratch.Path, 1)!.Record.Events);
        Assert.Equal([2, 4], VisitReader.Find(Scratch.Path, 2)!.Record.Events);
        Assert.All(new long[] { 0, 3, 4, long.MaxValue }, number => Assert.Null(VisitReader.Find(Scratch.Path, number)));
    }
}
