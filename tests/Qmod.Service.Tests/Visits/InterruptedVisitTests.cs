using Qmod.Configuration;
using Qmod.Storage;

namespace Qmod.Service.Tests;

/// <summary>A power cut leaves the newest record as it was while its event was open. The clock starts at noon.</summary>
public sealed class InterruptedVisitTests : VisitTest
{
    [Fact]
    public void TheNextStartTellsAConfirmedVisitOnceMoreWithItsPicture()
    {
        VisitNotice[] told = CutDuring(Person());
        AssertTold("Start 1 person", "End 1 person");
        VisitNotice again = Yard.Listener.Visits.First();
        Assert.Equal((told[0].Record.Start, NoticeKinds.InterruptedVisits), (again.Record.Start, again.Kind));
        Assert.Equal(File.ReadAllBytes(again.Record.Best!), again.Best.ToArray());

        Yard.Start("");
        Assert.Empty(InterruptedVisits.Find(Yard.Scratch["store"]));
    }

    [Fact]
    public void OneThatHadNoNameYetIsToldWhateverTheClasses()
    {
        Yard.Listener.Filter = new VisitFilter(Classes: [Classes.Person]);
        CutDuring(Stranger());
        AssertTold("Start 1 unknown", "End 1 unknown");
    }

    [Fact]
    public void AnUnconfirmedOneIsNotTold()
    {
        CutDuring(Flake());
        AssertTold();
    }

    [Theory]
    [InlineData("11:00 to 13:00", "Start 1 person", "End 1 person")]
    [InlineData("13:00 to 15:00")]
    public void ItGoesByTheHoursInWhichItCame(string hours, params string[] expected)
    {
        Yard.Listener.Filter = ConfigurationLoader.Parse($"storage.hours = '{hours}'", "qmod.toml", chips: []).StorageFilter;
        CutDuring(Person(), hoursOff: 2);
        AssertTold(expected);
    }

    /// <returns>What was told before it.</returns>
    private VisitNotice[] CutDuring(Visitor visitor, int hoursOff = 0)
    {
        Yard.Start("");
        Yard.See(visitor);
        Yard.Watch(1);
        string record = Path.Combine(EventLayout.Folder(Yard.Scratch["store"], 1), EventLayout.Record);
        byte[] open = File.ReadAllBytes(record);
        Yard.See();
        VisitNotice[] told = [];
        Yard.Start("", whileStopped: () =>
        {
            File.WriteAllBytes(record, open);
            told = [.. Yard.Listener.Visits];
            Yard.Listener.Visits.Clear();
            Yard.Listener.Heard.Clear();
            Yard.Clock.Wall += TimeSpan.FromHours(hoursOff);
        });
        return told;
    }
}
