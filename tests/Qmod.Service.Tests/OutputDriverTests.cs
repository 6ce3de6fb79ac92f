namespace Qmod.Service.Tests;

/// <summary>Which output answers what.</summary>
public sealed class OutputDriverTests : IDisposable
{
    private const string Zones = """
        zone = [{ name = "gate", polygon = [[0, 0], [1, 0], [1, 1]] }, { name = "drive", polygon = [[0, 0], [0, 1], [1, 1]] }]

        """;

    private readonly Yard yard = new();

    public void Dispose() => yard.Close();

    [Fact]
    public void AZoneOutputAnswersOnlyItsZone()
    {
        yard.Start(Zones + "output = [{ line = 1, hold = 0 }, { line = 2, hold = 0, zone = 'gate' }]");
        Assert.Equal((true, false), After(new Visitor(1, "drive", true)));
        Assert.Equal((true, true), After(new Visitor(1, "drive", true), new Visitor(2, "gate", true)));
        Assert.Equal((true, false), After(new Visitor(1, null, true)));
    }

    [Fact]
    public void AReloadPulsesNoOutputAgainButANewcomerDoes()
    {
        const string Outputs = "output = [{ line = 1, pulse = 1 }, { line = 2 }]";
        yard.Start(Outputs);
        Assert.Equal((true, true), After(new Visitor(1, null, true)));
        yard.Watch(2);
        yard.Reload(Outputs);
        Assert.Equal((false, true), After(new Visitor(1, null, true)));
        Assert.Equal((true, true), After(new Visitor(1, null, true), new Visitor(2, null, true)));
    }

    [Fact]
    public void FaultAndHeartbeatOutputsIgnoreMotion()
    {
        yard.Start("output = [{ line = 1, role = 'fault' }, { line = 2, role = 'heartbeat', pulse = 60 }]");
        yard.Watch(0.5);
        Assert.Equal((false, true), After(new Visitor(1, null, true)));
        yard.Unplug();
        yard.Wait(90);
        Assert.Equal((true, false), (yard.IsOn(1), yard.IsOn(2)));
    }

    private (bool, bool) After(params Visitor[] visitors)
    {
        yard.See(visitors);
        return (yard.IsOn(1), yard.IsOn(2));
    }
}
