using Qmod.Classification;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>The one rule, on outputs, listeners and the store. The clock starts at noon.</summary>
public sealed class FilterTests : VisitTest
{
    private const int Lamp = 1, Siren = 2, Buzzer = 3;
    private const string Outputs = """
        output = [
          { line = 1, hold = 0 },
          { line = 2, hold = 0, classes = "person", confirmed = true },
          { line = 3, hold = 0, classes = ["person", "unknown"] },
        ]

        """;

    private (bool, bool, bool) Relays => (Yard.IsOn(Lamp), Yard.IsOn(Siren), Yard.IsOn(Buzzer));

    [Theory]
    [InlineData(Classes.Person, true, true)]
    [InlineData(Classes.Animal, false, false)]
    [InlineData(Classes.Vehicle, false, false)]
    [InlineData(null, false, true)]
    public void ALampComesOnAtOnceAndTheOthersWaitForTheirClass(string? name, bool siren, bool buzzer)
    {
        Yard.Start(Outputs);
        Yard.See(Stranger() with { Class = name });
        Assert.Equal((true, false, false), Relays);
        for (int frame = 0; frame < 8; frame++)
        {
            Yard.Watch(0.25);
            Assert.True(buzzer || !Yard.IsOn(Buzzer));
        }

        Assert.Equal((true, siren, buzzer), Relays);
    }

    [Fact]
    public void OneVisitorMustMeetEveryLimit()
    {
        Yard.Listener.Filter = new VisitFilter(["door"], Classes: [Classes.Person]);
        Yard.Start(Door + "output = [{ line = 1, hold = 9, classes = 'person', zones = 'door' }]");
        Pass(Person(), Car("door"));
        Assert.False(Yard.IsOn(1));
        Pass(Person("door"));
        Assert.True(Yard.IsOn(1));
        AssertTold("Start 1 person+vehicle", "End 1 person+vehicle");
        Assert.Equal(3, Assert.Single(Yard.Listener.Visits.First().Visitors).Record.Sequence);
    }

    [Fact]
    public void AListenerHearsAnEventWholeOnceItIsNamedOrNotAtAll()
    {
        Yard.Listener.Filter = new VisitFilter(Classes: [Classes.Person]);
        Yard.Start(Door);
        Pass(Cat());
        Pass(Person("door"));
        AssertTold("Start 1 person+animal", "End 1 person+animal");
        Assert.Equal(
            ["event 2 started", "event 2 entered door", "event 2 Finished"],
            Yard.Listener.Heard.Where(line => line.StartsWith("event", StringComparison.Ordinal)));
        Assert.Equal(2, Yard.Listener.Heard.Count(line => line.StartsWith("motion", StringComparison.Ordinal)));
    }

    [Fact]
    public void AListenerMayAskForUnconfirmedVisitsAndKeepsItsHours()
    {
        TimeOfDay At(int hour) => new(DayMark.Midnight, TimeSpan.FromHours(hour));
        Yard.Listener.Filter = new VisitFilter(Hours: new Schedule([new Period(0x7F, At(13), At(14))], null), Confirmed: false);
        Yard.Start("");
        Pass(Person());
        Yard.Wait(21);
        Yard.Clock.Wall += TimeSpan.FromHours(1);
        Pass(Flake());
        AssertTold("Start 2 unknown", "End 2 unknown");
    }

    [Fact]
    public void AnAlertWaitsASecondForItsPicture()
    {
        Yard.Listener.WaitsForPicture = true;
        Yard.Start("");
        DateTimeOffset alarm = Yard.Clock.Wall.AddSeconds(0.25);
        Pass(Person());
        AssertTold("Start 1 person", "End 1 person");
        Assert.Equal(alarm.AddSeconds(1), Yard.Listener.Visits.First().Time);
    }

    [Fact]
    public void TheStoreKeepsWhoMattersWithTheirCompany()
    {
        Yard.Start("storage.classes = ['person']");
        Pass(Cat());
        Yard.Wait(21);
        Pass(Car());
        Pass(Person());
        Yard.Wait(21);
        Pass(Flake());
        Yard.Start("");
        AssertSaved("person+vehicle 2,3");
    }

    [Fact]
    public void AClassifierThatFailsLetsEverythingThroughWithAFaultUntilAReload()
    {
        bool isBroken = true;
        Yard.Classifier = () => isBroken ? throw new IOException("No memory.") : new ScriptedClassifier(() => new World());
        Yard.Start(Outputs);
        Waiting.Until(() =>
        {
            Yard.Wait(0.25);
            return Yard.Service.Status.Faults.Count > 0;
        });
        Yard.See(Cat() with { IsEvident = true });
        Assert.Equal((true, true, true), Relays);
        Assert.Contains("No memory.", Assert.Single(Yard.Service.Status.Faults).Message);

        isBroken = false;
        Yard.Reload(Outputs);
        Yard.Wait(0.25);
        Assert.Empty(Yard.Service.Status.Faults);
    }

    [Fact]
    public void AClassifierThatHangsDelaysNoFrameAndLetsTheVisitThrough()
    {
        using StuckClassifier stuck = new();
        Yard.Classifier = () => stuck;
        Yard.Start(Outputs);
        Yard.See(Cat() with { IsEvident = true });
        Yard.Watch(2.5);
        Assert.Equal((true, false, false), Relays);
        Yard.Watch(1);
        Assert.Equal((true, true, true), Relays);
        Assert.Contains("not keeping up", Assert.Single(Yard.Service.Status.Faults).Message);
    }

    [Fact]
    public void SwitchedOffItIsNeverMadeAndLetsEverythingThrough()
    {
        Yard.Classifier = () => throw new InvalidOperationException();
        Yard.Start($"{Outputs}classifier.enabled = false");
        Yard.See(Cat() with { IsEvident = true });
        Yard.Wait(1);
        Assert.Equal(((true, true, true), 0), (Relays, Yard.Service.Status.Faults.Count));
    }

    private sealed class StuckClassifier : IClassifier
    {
        private readonly TaskCompletionSource released = new();

        public Look Look(Crop crop)
        {
            released.Task.Wait();
            return default;
        }

        public void Dispose() => released.TrySetResult();
    }
}
