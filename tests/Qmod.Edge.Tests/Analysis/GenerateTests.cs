namespace Qmod.Edge.Tests.Analysis;

public class GenerateTests : AnalysisTest
{
    [Fact]
    public void RawFramesAreTheY4mFramesWithoutHeaders()
    {
        string[] scene = ["generate", "quiet-pan", "--width", "65", "--height", "33", "--fps", "5", "--seconds", "1"];
        Succeed([.. scene, "--out", At("a.y4m")]);
        Succeed([.. scene, "--out", At("a.raw"), "--format", "raw"]);

        const int FrameBytes = 65 * 33 + 2 * 33 * 17;
        byte[] raw = File.ReadAllBytes(At("a.raw"));
        Assert.Equal(5 * FrameBytes, raw.Length);
        Assert.Equal(raw[^FrameBytes..], File.ReadAllBytes(At("a.y4m"))[^FrameBytes..]);
        Assert.StartsWith("YUV4MPEG2 W65 H33 F5:1", File.ReadLines(At("a.y4m")).First(), StringComparison.Ordinal);
    }

    [Fact]
    public void MistakesAreRefusedAndOtherLabelsAreKept()
    {
        const string Labels = "clip\tkind\nmine\tquiet\n";
        WriteText("clips.tsv", Labels);

        AssertRefused(2, "foliage", "generate", "entry-trees", "--out", At("a.y4m"));
        AssertRefused(2, "--width", "generate", "entry", "--width", "99999", "--out", At("a.y4m"));
        AssertRefused(2, "one scene", "generate", "--out", At("a.y4m"));
        AssertRefused(1, "not generated", "generate", "quiet", "--format", "clips", "--out", At("."));
        Assert.Equal(Labels, File.ReadAllText(At("clips.tsv")));
    }
}
