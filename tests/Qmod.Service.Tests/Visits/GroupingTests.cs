using Qmod.Storage;

namespace Qmod.Service.Tests;

/// <summary>Which events make one visit, and when it is confirmed.</summary>
public sealed class GroupingTests : VisitTest
{
    [Fact]
    public void PausesAndCompanionsMakeOneVisitAndALongerGapAnother()
    {
        Yard.Start("");
        Pass(Person());
        Yard.Wait(12);
        Pass(Person(), Cat());
        Yard.Wait(21);
        Pass(Stranger());

        AssertTold("Start 1 person", "Change 1 person+animal", "End 1 person+animal", "Start 4 unknown", "End 4 unknown");
        AssertSaved("person+animal 1,2,3", "unknown 4");
        ServiceStatus status = Yard.Service.Status;
        Assert.Equal([1, 0, 1, 1], Classes.All.Select(name => status.VisitsByClass[name]));
        Assert.Equal((2, 4, 0), (status.Visits, status.LastVisit!.Visit, status.ActiveClasses.Count));
        Assert.All(Yard.Listener.Visits, notice => Assert.False(notice.Best.IsEmpty));
    }

    [Fact]
    public void WeakEvidenceWithNoNameIsStoredAndSwitchesButIsNotTold()
    {
        Yard.Start("output = [{ line = 1, hold = 5 }]");
        Pass(Flake());
        Assert.True(Yard.IsOn(1));
        AssertTold();
        AssertSaved("unknown? 1");
    }

    [Fact]
    public void SnowKeepsNoConfirmedVisitOpen()
    {
        Yard.Start("");
        Pass(Stranger());
        for (int flake = 0; flake < 3; flake++)
        {
            Yard.Wait(6);
            Pass(Flake());
        }

        Pass(Stranger());
        AssertTold("Start 1 unknown", "End 1 unknown", "Start 4 unknown", "End 4 unknown");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EachPersonIsNewsAmongEndlessCarsOrCats(bool cars)
    {
        Yard.Start("");
        for (int number = 1; number <= 12; number++)
        {
            Pass(number % 6 == 0 ? Person() : cars ? Car() : Cat());
            Yard.Wait(8);
        }

        string other = cars ? Classes.Vehicle : Classes.Animal;
        AssertSaved($"{other} 1,2,3,4,5", $"person+{other} 6,7,8,9,10,11", "person 12");
    }

    [Fact]
    public void OneWhoComesToTheDoorIsNewsAmongEndlessPassersBy()
    {
        Yard.Start(Door);
        for (int number = 1; number <= 6; number++)
        {
            Pass(Person(number == 5 ? "door" : null));
            Yard.Wait(8);
        }

        AssertSaved("person 1,2,3,4", "person 5,6");
    }

    [Fact]
    public void ACatThatIsNamedOnlyLateMakesNoSecondVisit()
    {
        Yard.Start("");
        for (int number = 1; number <= 6; number++)
        {
            Pass(number < 6 ? Stranger() : Cat());
            Yard.Wait(8);
        }

        AssertSaved("animal 1,2,3,4,5,6");
    }

    [Fact]
    public void OneThatSetsOffWhereItRestedKeepsItsName()
    {
        Yard.Start("");
        Visitor cat = Cat();
        Yard.See(cat);
        Yard.Watch(1);
        Yard.See(cat with { IsMoving = false });
        Yard.See();
        Pass(Flake() with { Place = cat.Place }, Stranger());
        Assert.Equal(["animal", "animal", "unknown"], Yard.Saved.Select(record => Assert.Single(record.Classes!)));
    }

    [Fact]
    public void TheStatusShowsWhoIsThereThroughAPause()
    {
        Yard.Start("");
        Pass(Person());
        Yard.Wait(10);
        Assert.Equal([Classes.Person], Yard.Service.Status.ActiveClasses);
        Yard.Wait(11);
        Assert.Empty(Yard.Service.Status.ActiveClasses);
    }
}
