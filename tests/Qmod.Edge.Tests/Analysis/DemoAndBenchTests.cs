using System.Text.Json;
using Qmod.Imaging;

namespace Qmod.Edge.Tests.Analysis;

public class DemoAndBenchTests : AnalysisTest
{
    [Fact]
    public void TheDemoClosesItsRelayOnlyOnceTheCarMovesAndLeavesPictures()
    {
        string output = Succeed("demo", "--out", At("demo"));

        Assert.Matches("(?s)^((?!CLOSED).)*starts to move.*relay: CLOSED.*relay: open", output);
        Assert.Contains((byte)255, ImageFile.ReadGrey(At("demo/mask.png")).Pixels);
        Assert.Equal(640, ImageFile.Read(At("demo/overlay.jpg")).Width);
    }

    [Fact]
    public void TheBenchmarkReportsEveryPart()
    {
        string configuration = WriteText("qmod.toml", "[detection]\nworking_width = 64\n");

        JsonElement[] lines = JsonLines("bench", "--frames", "3", "--fps", "240", "--config", configuration);

        Assert.Equal(
            ["machine", "classifier", "scene", "memory", "conversion", "sustainable"],
            lines.Select(line => line.GetProperty("type").GetString()).Distinct());
        Assert.Equal(6, OfType(lines, "conversion").Length);
        Assert.All(OfType(lines, "scene"), scene => Assert.InRange(
            scene.GetProperty("stages_ms").EnumerateObject().Sum(stage => stage.Value.GetDouble()),
            0.001, scene.GetProperty("mean_ms").GetDouble() + 0.01));
    }

    [Fact]
    public void BenchCanTimeTheClassifierAlone()
    {
        JsonElement[] lines = JsonLines("bench", "--looks", "1");

        Assert.Equal(["machine", "classifier"], lines.Select(line => line.GetProperty("type").GetString()));
        Assert.True(lines[1].GetProperty("look_ms").GetDouble() > lines[1].GetProperty("cut_ms").GetDouble());
    }
}
