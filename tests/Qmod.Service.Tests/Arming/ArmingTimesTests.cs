namespace Qmod.Service.Tests;

/// <summary>The clock starts at noon.</summary>
public sealed class ArmingTimesTests : IDisposable
{
    private const string Nights = "[arm]\nhours = '22:00 to 06:00'";

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    private readonly Yard yard = new();

    public void Dispose() => yard.Close();

    [Fact]
    public void AChoiceLastsUntilTheSchedulesNextChangeAlsoAcrossARestart()
    {
        yard.Start(Nights);
        Assert.Equal((false, 22), (yard.IsArmed, yard.Service.Status.NextArmChange?.Hour));
        Assert.True(ArmedAfter(hours: 10));
        Assert.Empty(Directory.GetFileSystemEntries(yard.Scratch["store"]));

        yard.Service.SetArmed(false, "the test");
        yard.Start(Nights);
        Assert.Equal((false, 22), (ArmedAfter(hours: 1), yard.Service.Status.NextArmChange?.Hour));
        yard.Start(Nights, () => yard.Clock.Wall += TimeSpan.FromDays(1));
        Assert.True(yard.IsArmed);
        Assert.False(ArmedAfter(hours: 8));
    }

    [Fact]
    public void OnlyAReloadThatChangesTheScheduleChangesTheState()
    {
        yard.Start("");
        yard.Reload(Nights);
        Assert.False(yard.IsArmed);
        yard.Reload("");
        Assert.True(yard.IsArmed);

        yard.Reload(Nights);
        yard.Service.SetArmed(true, "the test");
        yard.Reload(Nights);
        Assert.True(ArmedAfter(hours: 1));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ItStaysArmedUntilTheClockIsSet(bool startsIn1970)
    {
        string timesync = Directory.CreateDirectory(yard.Scratch["run/systemd/timesync"]).FullName;
        DateTimeOffset noon = yard.Clock.Wall;
        yard.Clock.Wall = startsIn1970 ? DateTimeOffset.UnixEpoch.AddHours(12) : noon;
        yard.Start($"{Nights}\n[[output]]\nline = 1\nhours = '22:00 to 06:00'");
        yard.See(new Visitor(1, null, IsMoving: true));
        Assert.Equal((true, true, false), (yard.IsArmed, yard.IsOn(1), yard.Service.Status.ClockSet));

        if (startsIn1970)
            yard.Clock.Wall = noon;
        else
            File.WriteAllText(Path.Combine(timesync, "synchronized"), "");
        yard.Wait(3);
        Assert.Equal((false, true), (yard.IsArmed, yard.Service.Status.ClockSet));
    }

    [Theory]
    [InlineData("", 0, 6)]
    [InlineData("", 3, 3)]
    [InlineData("", -100_000, 10)]
    [InlineData("[arm]\nat_start = 'armed'", 0, 6)]
    [InlineData("[arm]\nhours = 'mon-sun'", 0, 6)]
    public void APauseOutlivesARestartAndAWrongClockCannotMakeItEndless(string configuration, int minutesOff, int minutesLeft)
    {
        yard.Start(configuration);
        yard.Service.DisarmFor(10 * Minute, "the test");
        yard.Wait(240);
        yard.Start(configuration, () => yard.Clock.Wall += minutesOff * Minute);

        yard.Wait(60 * minutesLeft - 2);
        Assert.False(yard.IsArmed);
        yard.Wait(3);
        Assert.True(yard.IsArmed);
    }

    [Fact]
    public void APauseThatRanOutWhileStoppedIsOverAtTheStart()
    {
        yard.Start("");
        yard.Service.DisarmFor(Minute, "the test");
        yard.Start("", () => yard.Clock.Wall += 2 * Minute);
        Assert.True(yard.IsArmed);
    }

    [Fact]
    public void APauseIgnoresAClockStepAndAnyLaterChoiceEndsIt()
    {
        yard.Start("");
        yard.Service.DisarmFor(Minute, "the test");
        Assert.False(ArmedAfter(hours: 5));
        yard.Service.SetArmed(false, "the test");
        yard.Wait(120);
        Assert.False(yard.IsArmed);
    }

    [Fact]
    public void APauseEndsInTheSchedulesStateAndADelayedArmingArms()
    {
        yard.Start(Nights);
        yard.Service.DisarmFor(Minute, "the test");
        yard.Wait(61);
        Assert.False(yard.IsArmed);
        yard.Start(Nights);
        Assert.False(yard.IsArmed);

        yard.Service.ArmIn(Minute, "the test");
        yard.Wait(59);
        Assert.False(yard.IsArmed);
        yard.Wait(2);
        Assert.True(yard.IsArmed);
        yard.Start(Nights);
        Assert.True(yard.IsArmed);
    }

    [Theory]
    [InlineData(Nights, 1, 10)]
    [InlineData(Nights, 11, 11)]
    [InlineData(Nights, 18, 34)]
    [InlineData(Nights, 7 * 24, 7 * 24 + 10)]
    [InlineData("", 7 * 24, 7 * 24)]
    public void APauseSaysWhenItWillReallyArm(string configuration, int hours, int hoursUntilArmed)
    {
        DateTimeOffset noon = yard.Clock.Wall;
        yard.Start(configuration);
        yard.Service.DisarmFor(TimeSpan.FromHours(hours), "the test");
        Assert.Equal(noon.AddHours(hoursUntilArmed), yard.Service.Status.NextArmChange!.Value, TimeSpan.FromSeconds(1));
        AssertArmsAsSaid(() => yard.Start(configuration));
    }

    [Fact]
    public void APauseSaysTheRightTimeOnceTheClockHasCaughtUpAfterARestart()
    {
        yard.Start("");
        yard.Service.DisarmFor(TimeSpan.FromDays(7), "the test");
        yard.Start("");
        Assert.False(ArmedAfter(hours: 48));
        AssertArmsAsSaid();
    }

    [Fact]
    public void AChoiceSaysTheRightTimeAfterTheClockIsPutBack()
    {
        yard.Start(Nights);
        Assert.True(ArmedAfter(hours: 11));
        yard.Service.SetArmed(false, "the test");
        Assert.False(ArmedAfter(hours: -2));
        AssertArmsAsSaid();
    }

    [Fact]
    public void AChoiceMadeBeforeTheClockIsSetLastsUntilTheChangeAfterThat()
    {
        DateTimeOffset noon = yard.Clock.Wall;
        yard.Clock.Wall = DateTimeOffset.UnixEpoch;
        yard.Start(Nights);
        yard.Service.SetArmed(false, "the test");
        yard.Clock.Wall = noon.AddHours(11);
        yard.Wait(3);
        yard.Start(Nights);
        Assert.False(yard.IsArmed);
        Assert.True(ArmedAfter(hours: 23));
    }

    [Fact]
    public void AnOutputKeepsItsOwnHours()
    {
        yard.Start("[[output]]\nline = 1\nhours = '13:00 to 14:00'\nhold = 0\n[[output]]\nline = 2");
        yard.See(new Visitor(1, null, IsMoving: true));
        Assert.Equal((false, true), (yard.IsOn(1), yard.IsOn(2)));
        Assert.True(ArmedAfter(hours: 1) && yard.IsOn(1));
        Assert.True(ArmedAfter(hours: 1) && !yard.IsOn(1));
    }

    /// <param name="afterStep">Runs once the clock shows a time shortly before.</param>
    private void AssertArmsAsSaid(Action? afterStep = null)
    {
        yard.Clock.Wall = yard.Service.Status.NextArmChange!.Value.ToUniversalTime().AddSeconds(-3);
        afterStep?.Invoke();
        yard.Wait(2);
        Assert.False(yard.IsArmed);
        yard.Wait(2);
        Assert.True(yard.IsArmed);
    }

    private bool ArmedAfter(int hours)
    {
        yard.Clock.Wall += TimeSpan.FromHours(hours);
        yard.Wait(0.5);
        return yard.IsArmed;
    }
}
