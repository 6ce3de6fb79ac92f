using CsCheck;

namespace Qmod.Outputs.Tests;

/// <summary>Each character is one second. In a cause, # is present and ! is a new one; in the result, # is on.</summary>
public class OutputTimerTests
{
    [Theory]
    [InlineData(0, 0, 0, 0, ".###..#..", ".###..#..")]
    [InlineData(2, 0, 0, 0, ".##.......", ".####.....")]
    [InlineData(2, 0, 0, 0, ".#.#......", ".#####....")]
    [InlineData(0, 2, 0, 0, ".######.#...", ".##.....##..")]
    [InlineData(0, 2, 0, 0, ".####!##..", ".##..##...")]
    [InlineData(0, 1, 3, 0, ".#.####.#.", ".#......#.")]
    [InlineData(0, 0, 3, 0, ".#.#####..", ".#...###..")]
    [InlineData(0, 0, 3, 0, ".#.#......", ".#........")]
    [InlineData(0, 0, 0, 3, ".########.#.", ".###......#.")]
    [InlineData(0, 0, 0, 3, ".#####!###.", ".###..###..")]
    [InlineData(2, 0, 0, 4, ".#.#.......", ".####......")]
    public void FollowsItsTimes(int hold, int pulse, int cooldown, int maximumOn, string causes, string expected) =>
        Assert.Equal(expected, Play(Settings(hold, pulse, cooldown, maximumOn), causes));

    [Fact]
    public void AHeartbeatBlinksOnlyWhileHealthy() =>
        Assert.Equal(
            ".#..#..#.....", Play(Settings(pulse: 1, cooldown: 2) with { Role = OutputRole.Heartbeat }, ".########...."));

    [Fact]
    public void ACauseThatEndsBeforeItIsLookedAtStillSwitches()
    {
        OutputTimer timer = new(Settings());
        timer.SetCause(true, false, Seconds(1));
        timer.SetCause(false, false, Seconds(1));
        Assert.True(timer.Advance(Seconds(1.1)));
        Assert.False(timer.Advance(Seconds(1.1)));
    }

    [Fact]
    public void ACutSkipsTheHold()
    {
        OutputTimer timer = new(Settings(hold: 60));
        timer.SetCause(true, false, Seconds(1));
        Assert.True(timer.Advance(Seconds(1)));
        timer.Cut(Seconds(2));
        Assert.False(timer.Advance(Seconds(2)));
        Assert.Equal(TimeSpan.MaxValue, timer.NextChange(Seconds(2)));
    }

    [Fact]
    public void ATestRespectsTheMaximumOnTime()
    {
        OutputTimer timer = new(Settings(maximumOn: 2));
        timer.Test(Seconds(60), Seconds(1));
        Assert.True(timer.Advance(Seconds(2)));
        Assert.Equal(Seconds(3), timer.NextChange(Seconds(2)));
        Assert.False(timer.Advance(Seconds(3)));
    }

    [Fact]
    public void NoCausesBreakTheMaximumOnTimeOrTheCooldown() => Gen
        .Select(Gen.Int[0, 5], Gen.Int[0, 5], Gen.Int[0, 5], Gen.Int[1, 6], Gen.String[Gen.Char[".###!"], 60, 60])
        .Sample(
            (hold, pulse, cooldown, maximumOn, causes) =>
            {
                string result = Play(Settings(hold, pulse, cooldown, maximumOn), causes + "........");
                Assert.DoesNotContain(new string('#', maximumOn + 1), result);
                Assert.All(
                    result.Trim('.').Split('#', StringSplitOptions.RemoveEmptyEntries),
                    rest => Assert.True(rest.Length >= cooldown));
                Assert.EndsWith(".", result);
            },
            seed: "0000000qmod0",
            iter: 2000,
            threads: 1);

    private static string Play(OutputSettings settings, string causes)
    {
        OutputTimer timer = new(settings);
        return string.Concat(causes.Select((cause, second) =>
        {
            timer.SetCause(cause != '.', cause == '!', Seconds(second));
            return timer.Advance(Seconds(second)) ? '#' : '.';
        }));
    }

    private static OutputSettings Settings(int hold = 0, int pulse = 0, int cooldown = 0, int maximumOn = 0) =>
        new("relay", new NativeLine(null, 17))
        {
            Hold = Seconds(hold),
            Pulse = Seconds(pulse),
            Cooldown = Seconds(cooldown),
            MaximumOn = Seconds(maximumOn),
        };

    private static TimeSpan Seconds(double seconds) => TimeSpan.FromSeconds(seconds);
}
