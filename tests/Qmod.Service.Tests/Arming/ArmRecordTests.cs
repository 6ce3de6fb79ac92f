namespace Qmod.Service.Tests;

/// <summary>The one record of the arm state, and the way to it from version 1. The clock starts at noon.</summary>
public sealed class ArmRecordTests : IDisposable
{
    private const string Marker = "store/qmod-disarmed", Main = "store/qmod-arm.json", Spare = "state/qmod.toml.arm";

    private readonly Yard yard = new();

    public ArmRecordTests()
    {
        Directory.CreateDirectory(yard.Scratch["store"]);
        Directory.CreateDirectory(yard.Scratch["state"]);
    }

    public void Dispose() => yard.Close();

    [Theory]
    [InlineData(true, null, null, false)]
    [InlineData(true, false, null, false)]
    [InlineData(false, false, null, true)]
    [InlineData(true, false, true, true)]
    [InlineData(false, null, false, false)]
    public void TheLatestCopyOfVersionOneIsTakenOverAndAllAreRemoved(bool hasMarker, bool? main, bool? laterSpare, bool armed)
    {
        if (hasMarker)
            Write(Marker, "");
        if (main is { } recorded)
            Write(Main, VersionOne(recorded, stamp: 10));
        if (laterSpare is { } spare)
            Write(Spare, VersionOne(spare, stamp: 20, $"\"{yard.Scratch["qmod.toml"]}\""));
        yard.Start("");
        Assert.Equal(armed, yard.IsArmed);
        yard.Start("");
        Assert.Equal(armed, yard.IsArmed);
        Assert.Equal([yard.Scratch["state/arm.json"]], Directory.GetFiles(yard.Scratch.Path, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void ARunningTimerOfVersionOneGoesOn()
    {
        Write(Marker, "");
        Write(Main, """
            {"version":1,"armed":false,"stamp":5,"timer":{"until":"2030-06-01T12:01:00Z","seconds":600},"yields_to_schedule":true}
            """);
        yard.Start("");
        yard.Wait(58);
        Assert.False(yard.IsArmed);
        yard.Wait(3);
        Assert.True(yard.IsArmed);
    }

    [Fact]
    public void AnotherServicesSpareCopyIsLeftAlone()
    {
        Write(Spare, VersionOne(armed: false, stamp: 20, "\"/elsewhere/qmod.toml\""));
        yard.Start("");
        Assert.Equal((true, true), (yard.IsArmed, File.Exists(yard.Scratch[Spare])));
    }

    [Fact]
    public void AnOldMarkerThatTurnsUpLaterCountsForNothing()
    {
        yard.Start("");
        yard.Service.SetArmed(true, "the test");
        yard.Start("", () => Write(Marker, ""));
        Assert.True(yard.IsArmed);
    }

    [Theory]
    [InlineData("")]
    [InlineData("""{"version":2,"choice":{"armed":false""")]
    [InlineData("""{"version":3,"choice":{"armed":false,"time":"2030-06-01T12:00:00Z"}}""")]
    public void ARecordThatCannotBeReadLeavesItArmed(string text)
    {
        Write("state/arm.json", text);
        yard.Start("");
        Assert.True(yard.IsArmed);
    }

    [Fact]
    public void ARecordThatCannotBeWrittenIsAFaultAndLeavesNoOldDisarm()
    {
        yard.Start("");
        yard.Service.SetArmed(false, "the test");
        yard.Wait(1);
        Directory.CreateDirectory(yard.Scratch["state/arm.json.qmod-tmp"]);
        yard.Service.SetArmed(true, "the test");
        yard.Wait(1);
        Assert.Equal("arm state", Assert.Single(yard.Service.Status.Faults).Source);
        Assert.False(File.Exists(yard.Scratch["state/arm.json"]));

        Directory.Delete(yard.Scratch["state/arm.json.qmod-tmp"]);
        yard.Wait(11);
        Assert.Empty(yard.Service.Status.Faults);
        Assert.True(ArmRecord.Read(yard.Scratch["state/arm.json"])!.Choice!.Armed);
    }

    [Fact]
    public void EachNamedConfigurationHasARecordOfItsOwn()
    {
        string?[] files = [null, "/a/qmod.toml", "/b/qmod.toml", "/a/../b/qmod.toml"];
        Assert.Equal(3, files.Select(file => StateFile.For("/state", "arm.json", file)).Distinct().Count());
    }

    private static string VersionOne(bool armed, int stamp, string configuration = "null") =>
        $$"""{"version":1,"armed":{{(armed ? "true" : "false")}},"stamp":{{stamp}},"configuration":{{configuration}}}""";

    private void Write(string name, string text) => File.WriteAllText(yard.Scratch[name], text);
}
