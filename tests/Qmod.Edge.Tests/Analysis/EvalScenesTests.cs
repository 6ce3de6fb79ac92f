using System.Text;
using System.Text.Json;

namespace Qmod.Edge.Tests.Analysis;

public class EvalScenesTests : AnalysisTest
{
    [Fact]
    public void EveryEventOfEveryPlayIsJudged()
    {
        Succeed("generate", "parked-still", "--format", "clips", "--start", "1", "--seconds", "2", "--out", At("made"));
        Directory.CreateDirectory(At("scenes/wrong label"));
        File.Copy(At("made/parked-still/video.mp4"), At("scenes/wrong label/video.mp4"));
        Directory.Move(At("made/parked-still"), At("scenes/gate"));
        WriteText("scenes/wrong label/labels.json", """{"fps": 30, "free": [[0, 59]], "repeat": 2, "busy": true}""");
        // As Notepad saves it, with a comment and a stray comma.
        File.WriteAllText(At("scenes/gate/labels.json"),
            "{\"fps\": 30.0, // the gate\r\n\"free\": [[0, 29]], \"visits\": [[31, 59],]}\r\n", Encoding.Unicode);

        string table = Succeed("eval", At("scenes"), "--out", At("out"));

        JsonElement result = JsonElement.Parse(File.ReadAllText(At("out/eval.json")));
        int Count(string name) => result.GetProperty(name).GetInt32();
        Assert.Equal((1, 1, 1), (Count("visits"), Count("visits_caught"), Count("false_alarms")));
        Assert.Equal(3, result.GetProperty("free_seconds").GetDouble());
        Assert.InRange(result.GetProperty("median_delay").GetDouble(), 0, 0.5);
        Assert.InRange(result.GetProperty("mask_f").GetDouble(), 0.75, 1);
        Assert.InRange(result.GetProperty("worst_cover").GetDouble(), 0.5, 1);
        Assert.Contains("wrong label: false alarms at frames", table, StringComparison.Ordinal);
        Assert.Equal(0, JsonLines("eval", At("scenes/gate"), "--out", At("out"))[0].GetProperty("false_alarms").GetInt32());
        AssertRefused(2, "--modes", "eval", At("scenes"), "--modes", "fast");
        AssertRefused(1, "no scene whose name", "eval", At("scenes"), "--only", "shed");
    }

    [Theory]
    [InlineData("", "is not JSON")]
    [InlineData("{\n'fps': 30}", "labels.json:2")]
    [InlineData("[]", "one object")]
    [InlineData("""{"free": [[0, 2]]}""", "'fps'")]
    [InlineData("""{"fps": 1e999, "free": [[0, 2]]}""", "'fps'")]
    [InlineData("""{"fps": 30, "visit": [[0, 2]]}""", "labels no frames")]
    [InlineData("""{"fps": 30, "free": [0, 2]}""", "[first, last]")]
    [InlineData("""{"fps": 30, "visits": [[2, 1]]}""", "'visits'")]
    [InlineData("""{"fps": 30, "free": [[0, 1.5]]}""", "'free'")]
    [InlineData("""{"fps": 30, "free": [[0, 2]], "repeat": 0}""", "'repeat'")]
    [InlineData("""{"fps": 30, "free": [[0, 2]], "busy": "yes"}""", "true or false")]
    [InlineData("""{"fps": 30, "free": [[0, 3]]}""", "only 3 frames")]
    public void BadLabelsAreExplained(string labels, string mentioning)
    {
        Directory.CreateDirectory(At("a"));
        WriteScene(Parked with { Frames = 3 }, "a/video.mp4");
        WriteText("a/labels.json", labels);

        AssertRefused(1, mentioning, "eval", At("."), "--out", At("out"));
    }
}
