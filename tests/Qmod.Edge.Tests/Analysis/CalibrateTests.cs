using System.Text.Json;
using Qmod.Configuration;
using Qmod.Edge.Commands;
using Qmod.Scenes;

namespace Qmod.Edge.Tests.Analysis;

public class CalibrateTests : AnalysisTest
{
    [Theory]
    [InlineData("1/day", 86_400)]
    [InlineData("2 per Hour", 1800)]
    [InlineData("0.5/w", 1_209_600)]
    [InlineData("3 a min", 20)]
    public void RatesAreReadAsPeopleTypeThem(string text, double seconds) =>
        Assert.Equal(seconds, AlarmRate.ParseInterval(text).TotalSeconds);

    [Theory]
    [InlineData("1")]
    [InlineData("1/m")]
    [InlineData("0/day")]
    [InlineData("-1/day")]
    [InlineData("NaN/day")]
    [InlineData("1,5/day")]
    public void OtherRatesAreRefused(string text) => AssertRefused(2, "--rate", "calibrate", "clip.mp4", $"--rate={text}");

    [Fact]
    public void ThePrintedSettingSilencesTheFootageThatItCameFrom()
    {
        // The object stands for a nuisance that the defaults would alarm on.
        string input = WriteScene(Parked);
        string advice = Succeed("calibrate", input, "--rate", "1/hour");
        string configuration = WriteText(
            "qmod.toml", string.Join('\n', advice.Split('\n').SkipWhile(line => line.Trim() != "[detection]").Take(2)));

        Assert.InRange(ConfigurationLoader.Load(configuration).Detection.Sensitivity, 1e-6, 0.99);
        Assert.Empty(OfType(JsonLines("detect", input, "--config", configuration, "--out", At("out")), "detection"));
    }

    [Fact]
    public void FootageAddsUpAndTheExtrapolationIsStated()
    {
        string input = WriteScene(new Scene { Width = 160, Height = 120, FrameRate = 5, Frames = 16 });

        JsonElement result = Assert.Single(JsonLines("calibrate", input, input, "--rate", "1/minute"));

        Assert.Equal(
            (6, 10), (result.GetProperty("footage_seconds").GetDouble(), result.GetProperty("extrapolation").GetDouble()));
        AssertRefused(1, "under a second", "calibrate", WriteScene(Parked with { Frames = 3 }));
    }
}
