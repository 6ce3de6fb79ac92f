using System.Text;

namespace Qmod.Storage.Tests;

public sealed class CopyBacklogTests : StoreTest
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(20);

    [Fact]
    public void ThePictureGoesOnConfirmationAndTheRestAtTheEnd()
    {
        Start(Copying(10));
        EventRecord record = Save(isConfirmed: false, isOpen: true);
        Assert.Equal(("", 0), (Send(CopyPart.Headline), Store.UncopiedEvents));

        Store.Update(record = record with { Confirmed = true }, [Samples.Picture(EventLayout.Best, 1)]);
        Assert.Equal(("", "1/best.jpg 1/event.json"), (Send(CopyPart.Rest), Send(CopyPart.Headline)));
        Store.Update(record = record.WithMask("mask-001.png"), [Samples.Picture("mask-001.png", 1)]);
        Assert.Equal(("", ""), (Send(CopyPart.Headline), Send(CopyPart.Rest)));

        Store.Update(record.Ended(), []);
        Assert.Equal("1/event.json", Send(CopyPart.Headline));
        Assert.Equal("1/alarm.jpg 1/change.jpg 1/mask-001.png 1/mask.png", Send(CopyPart.Rest));
        Assert.Equal(0, Store.UncopiedEvents);
    }

    [Fact]
    public void AGrowingVideoGoesWheneverItHasDoubledAndAgainAfterAnyLaterChange()
    {
        Start(Copying(10));
        EventRecord record = Save();
        SendAll();
        List<int> sentAt = [];
        for (int second = 1; second <= 100; second++)
        {
            Clock.Pass(TimeSpan.FromSeconds(1));
            if (second <= 50)
                Store.Update(record, [new EventFile(EventLayout.Video, new byte[100 * second])]);
            if (Send(CopyPart.Rest) == "1/video.mp4")
                sentAt.Add(second);
        }

        Assert.Equal([10, 20, 40, 70], sentAt);
        Store.Update(record, [new EventFile(EventLayout.Video, new byte[4000])]);
        Clock.Pass(Quiet);
        Assert.Equal("1/video.mp4", Send(CopyPart.Rest));
    }

    [Fact]
    public void ARestartSendsOnlyWhatIsLeftAndAnotherRemoteGetsEverything()
    {
        Start(Copying(10));
        Save();
        SendAll();
        Save();
        Start(Copying(10));
        Assert.Equal("2/alarm.jpg 2/event.json", Send(CopyPart.Headline));
        SendAll();

        Store.Limits = Copying(10) with { CopyDestination = "elsewhere" };
        Assert.Equal("1/alarm.jpg 1/event.json 2/alarm.jpg 2/event.json", Send(CopyPart.Headline));
    }

    [Theory]
    [InlineData("")]
    [InlineData("""{"version":1,"destination":null,"files":null}""")]
    [InlineData("""{"version":2,"destination":"away","files":{}}""")]
    public void AMarkThatCannotBeReadMeansThatItIsSentAgain(string text)
    {
        Start(Copying(10));
        Save();
        File.WriteAllText(Scratch["events/00000001/copied.json"], text);
        Start(Copying(10));
        Assert.Equal("1/alarm.jpg 1/event.json", Send(CopyPart.Headline));
    }

    [Fact]
    public void AnOldRecordLeavesWithoutItsCamerasToken()
    {
        Start(Copying(10));
        Store.Update(Save() with { Camera = "rtsp://camera/t0ken" }, []);
        DueFile record = Store.Backlog().Next(CopyPart.Headline, Quiet, _ => false).Single(file => file.Substitute is not null);
        string sent = Encoding.UTF8.GetString(record.Substitute!.Value.Bytes.Span);
        Assert.Contains("rtsp://camera", sent);
        Assert.DoesNotContain("t0ken", sent);
    }

    [Fact]
    public void WhatIsWithheldStaysAndWhatIsKeptGoes()
    {
        Start(Copying(10));
        Store.Withhold(Save().Sequence, true);
        VisitMark.Keep.Set(Visit(Save(isConfirmed: false).Sequence));
        TidyUp();
        Assert.Equal("2/alarm.jpg 2/event.json", Send(CopyPart.Headline));
        Store.Withhold(1, false);
        Assert.Equal("1/alarm.jpg 1/event.json", Send(CopyPart.Headline));
    }

    [Fact]
    public void WhatIsNotYetCopiedIsRemovedLastAndThenCounted()
    {
        Start(Copying(3));
        Save();
        Save(zone: "door");
        foreach (CopyPart part in Enum.GetValues<CopyPart>())
            Send(part, isPutOff: sequence => sequence == 1);
        Save();
        Assert.Equal([1, 3], Present);
        Assert.Equal(0, Store.RemovedUncopied);
        Repeat(2, () => Save());
        Assert.Equal([3, 4, 5], Present);
        Assert.Equal(1, Store.RemovedUncopied);
    }

    private static StorageSettings Copying(int events) => RoomFor(events) with { CopyDestination = "away" };

    private void SendAll() => Array.ForEach(Enum.GetValues<CopyPart>(), part => Send(part));

    private string Send(CopyPart part, Func<long, bool>? isPutOff = null)
    {
        IReadOnlyList<DueFile> due = Store.Backlog().Next(part, Quiet, isPutOff ?? (_ => false));
        Store.Backlog().NoteSent(due.Select(file => (file, FileStamp.Of(new FileInfo(file.Path)))));
        return string.Join(' ', due.Select(file => $"{file.Sequence}/{Path.GetFileName(file.Path)}").Order());
    }
}
