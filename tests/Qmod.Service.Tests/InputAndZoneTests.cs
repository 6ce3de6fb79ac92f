using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

public sealed class InputAndZoneTests : IDisposable
{
    private const int Relay = 1, Input = 9;
    private const string Confirmed = "[[output]]\nline = 1\nhold = 0\nconfirm = 'pir'\n[[input]]\nname = 'pir'\nline = 9\n";
    private const string Gate = "[[zone]]\nname = 'gate'\npolygon = [[0, 0], [1, 0], [1, 1]]\n";
    private const string GateRelay = "[[output]]\nline = 1\nhold = 0\nzone = 'gate'\n";
    private const string Door = $"{Gate}{GateRelay}[[input]]\nname = 'door'\nline = 9\ntrigger = true\nzone = 'gate'\nhold = 1";

    private static readonly Visitor Walker = new(1, null, IsMoving: true), AtGate = Walker with { Zone = "gate" };

    private readonly Yard yard = new();

    public void Dispose() => yard.Close();

    [Fact]
    public void AnOutputWaitsForItsSensorAndThenFollowsTheCamera()
    {
        yard.Start(Confirmed);
        yard.See(Walker);
        Assert.Equal((false, 1), (yard.IsOn(Relay), yard.Saved.Length));
        yard.SetInput(Input, true);
        Assert.True(yard.IsOn(Relay));
        yard.SetInput(Input, false);
        yard.Reload(Confirmed);
        yard.Watch(5);
        Assert.True(yard.IsOn(Relay));
        yard.See();
        yard.See(Walker with { Id = 2 });
        Assert.False(yard.IsOn(Relay));
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(4, false)]
    public void ASensorMayComeFirstByItsHoldTime(double seconds, bool switches)
    {
        yard.Start(Confirmed);
        yard.SetInput(Input, true);
        yard.SetInput(Input, false);
        yard.Watch(seconds);
        Assert.False(yard.IsOn(Relay));
        yard.See(Walker);
        Assert.Equal(switches, yard.IsOn(Relay));
    }

    [Fact]
    public void ABrokenSensorIsAFaultAndLeavesTheCameraToDecide()
    {
        yard.Start(Confirmed);
        yard.BreakInput(Input);
        yard.See(Walker);
        Assert.Equal((true, "input pir"), (yard.IsOn(Relay), Assert.Single(yard.Service.Status.Faults).Source));
        yard.Reload("");
        Assert.Empty(yard.Service.Status.Faults);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AnInputStartsAnEventWithOrWithoutACamera(bool hasCamera)
    {
        yard.Start(Door);
        Action<double> pass = hasCamera ? yard.Watch : yard.Wait;
        yard.SetInput(Input, true);
        Assert.Equal((true, 0), (yard.IsOn(Relay), yard.Saved.Length));
        if (!hasCamera)
            yard.Unplug();
        pass(2);
        yard.SetInput(Input, false);
        pass(0.5);
        Assert.True(yard.IsOn(Relay) && yard.Service.Status.Motion);
        pass(1);

        EventRecord record = Assert.Single(yard.Saved);
        Assert.False(yard.IsOn(Relay) || yard.Service.Status.Motion);
        Assert.Equal(("door", "gate", 3), (record.Input, Assert.Single(record.Zones), record.End!.Seconds));
        Assert.Equal(hasCamera ? EventLayout.Best : null, record.Files.Best);
    }

    [Fact]
    public void AnInputsEventGetsItsPictureFromAFrameThatComesLate()
    {
        yard.Start(Door);
        yard.Watch(0.25);
        yard.SetInput(Input, true);
        yard.Wait(1);
        Assert.Null(Assert.Single(yard.Saved).Files.Best);
        yard.Watch(0.25);

        EventRecord record = Assert.Single(yard.Saved);
        Assert.Equal((EventLayout.Best, EventLayout.Best), (record.Files.Best, yard.Service.Status.LastEvent!.Files.Best));
        Assert.True(record.Width > 0 && record.Height > 0);
    }

    [Fact]
    public void ADoorThatIsOpenAlreadyStartsNothingAndDisarmingEndsItsEvent()
    {
        yard.Start(Door);
        yard.SetInput(Input, true);
        yard.Service.SetArmed(false, "the test");
        yard.Service.SetArmed(true, "the test");
        yard.Start(Door);
        yard.Watch(1);
        Assert.Equal((false, EndReason.Disarmed), (yard.IsOn(Relay), Assert.Single(yard.Saved).End!.Reason));
    }

    [Fact]
    public void AListenerThatIsLimitedToAZoneHearsWholeEventsThatReachIt()
    {
        yard.Listener.Filter = new VisitFilter(["gate"]);
        yard.Start(Gate);
        yard.See(Walker with { Id = 7 });
        yard.See(Walker);
        yard.See(AtGate);
        yard.See(Walker);
        yard.See();

        Waiting.Until(() => yard.Listener.Heard.Contains("event 1 Finished"));
        Assert.Equal(
            ["armed True", "motion True", "event 1 started", "event 1 entered gate", "motion False", "event 1 Finished"],
            yard.Listener.Heard);
    }
}
