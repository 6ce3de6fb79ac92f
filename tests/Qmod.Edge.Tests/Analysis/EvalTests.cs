using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Edge.Tests.Analysis;

public class EvalTests : AnalysisTest
{
    [Fact]
    public void GeneratedClipsGiveATableJsonAndAPlot()
    {
        JsonElement[] scenes = JsonLines(
            "generate", "parked-still", "quiet-still", "--format", "clips",
            "--start", "0.5", "--seconds", "1.2", "--out", At("clips"));
        // As a spreadsheet on Windows saves it.
        string saved = File.ReadAllText(At("clips/clips.tsv")).ReplaceLineEndings("\r\n") + "\r\n";
        File.WriteAllText(At("clips/clips.tsv"), saved, Encoding.Unicode);

        string table = Succeed("eval", At("clips"), "--out", At("out"));

        JsonElement result = JsonElement.Parse(File.ReadAllText(At("out/eval.json")));
        JsonElement[] modes = [.. result.GetProperty("modes").EnumerateArray()];
        JsonElement parked = modes[0].GetProperty("clips")[0];
        Assert.Equal(["fast", "exhaustive", "baseline", "paper"], modes.Select(mode => mode.GetProperty("mode").GetString()));
        Assert.Equal(16, scenes[0].GetProperty("change_frame").GetInt32());
        Assert.Equal(16, parked.GetProperty("change_frame").GetInt32());
        Assert.InRange(parked.GetProperty("frame").GetInt32(), 16, 35);
        Assert.InRange(parked.GetProperty("mask_f").GetDouble(), 0.2, 1);
        Assert.Equal(6, result.GetProperty("claims").GetArrayLength());
        Assert.Contains("Algorithm 2, by timing alone", table, StringComparison.Ordinal);
        Assert.Equal("svg", XDocument.Load(At("out/eval.svg")).Root!.Name.LocalName);
    }

    [Fact]
    public void ACdnetClipIsItsLabelledStretch()
    {
        string video = At("dataset/baseline/yard");
        Directory.CreateDirectory($"{video}/input");
        Directory.CreateDirectory($"{video}/groundtruth");
        File.WriteAllText($"{video}/temporalROI.txt", "6 55\r\n");
        SceneRenderer renderer = new(Parked);
        byte[] mask = new byte[Parked.Width * Parked.Height];
        for (int frame = 0; frame < Parked.Frames; frame++)
        {
            using FileStream picture = File.Create($"{video}/input/in{frame + 1:D6}.jpg");
            using FileStream truth = File.Create($"{video}/groundtruth/gt{frame + 1:D6}.png");
            Jpeg.Write(picture, renderer.Render(frame));
            renderer.CopyMask(mask);
            Png.Write(truth, FrameView.Packed(PixelFormat.Grey, Parked.Width, Parked.Height, mask));
        }

        JsonElement clip = Assert.Single(JsonLines("eval", At("dataset"), "--modes", "fast", "--out", At("out")))
            .GetProperty("modes")[0].GetProperty("clips")[0];

        Assert.Equal(("baseline/yard", 20), (clip.GetProperty("clip").GetString(), clip.GetProperty("change_frame").GetInt32()));
        Assert.InRange(clip.GetProperty("mask_f").GetDouble(), 0.2, 1);
        File.Delete($"{video}/groundtruth/gt000030.png");
        AssertRefused(1, "54 in groundtruth", "eval", At("dataset"));
    }

    [Theory]
    [InlineData("clips.tsv", "a/video.mp4")]
    [InlineData("a/video.mp4", "clips.tsv")]
    [InlineData("a/truth.mkv", "clips.tsv a/video.mp4")]
    [InlineData("out/eval.json", "clips.tsv a/video.mp4")]
    [InlineData("a/labels.json", "a/video.mp4")]
    [InlineData("a/video.mp4", "a/labels.json")]
    [InlineData("a/truth.mkv", "a/labels.json a/video.mp4")]
    [InlineData("temporalROI.txt", "input/1.jpg groundtruth/1.png")]
    [InlineData("groundtruth/1.png", "input/1.jpg")]
    public void APipeAmongTheFilesIsRefusedAndNotWaitedFor(string pipe, string files)
    {
        foreach (string name in files.Split(' ').Append(pipe))
            Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        foreach (string name in files.Split(' '))
            WriteText(name, name == "clips.tsv" ? "clip\tkind\tchange_frame\na\tquiet\n" : """{"fps": 30, "free": [[0, 2]]}""");
        Assert.Equal(0, Programs.Run("mkfifo", At(pipe)).Status);

        AssertRefused(1, "is a pipe", "eval", At("."), "--out", At("out"));
    }

    [Theory]
    [InlineData("clip,kind,change_frame\n", "tabs")]
    [InlineData("clip\tkind\tchange_frame\n", "has no clips")]
    [InlineData("clip\tkind\tchange_frame\nb\tquiet\n", "clips.tsv:2")]
    [InlineData("clip\tkind\tchange_frame\na\tloud\t1\n", "quiet, entry or moving")]
    [InlineData("clip\tkind\tchange_frame\na\tentry\t-1\n", "change_frame")]
    [InlineData("clip\tkind\tchange_frame\na\tentry\t3\n", "only 3 frames")]
    public void ABadTableIsExplained(string table, string mentioning)
    {
        Directory.CreateDirectory(At("a"));
        WriteScene(Parked with { Frames = 3 }, "a/video.mp4");
        WriteText("clips.tsv", table);

        AssertRefused(1, mentioning, "eval", At("."), "--out", At("out"), "--modes", "baseline");
    }
}
