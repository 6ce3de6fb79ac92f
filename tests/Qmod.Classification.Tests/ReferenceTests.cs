using System.Globalization;
using System.Text;

namespace Qmod.Classification.Tests;

public class ReferenceTests
{
    private const int Skipped = 77;

    [Fact]
    public void EveryOutputIsCloseToOnnxRuntimes()
    {
        using ScratchDirectory scratch = new();
        byte[] picture = Pictures.Pattern();
        File.WriteAllBytes(scratch["picture"], picture);
        (int status, byte[] printed) =
            Programs.Run(Path.Combine(Repository.Root, "tests", "bench", "onnx-peer"), "--picture", scratch["picture"]);
        Assert.SkipWhen(status == Skipped, "micromamba, which installs ONNX Runtime, is not on the path");
        Assert.Equal(0, status);
        string[] lines = Encoding.ASCII.GetString(printed).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        using PlanePool pool = new();
        Network network = new(pool, Classifier.InputSide, Classifier.Heads);

        NetworkInput.Fill(Pictures.Whole(picture).Picture, network.Input);
        network.Run();

        FeatureMap[] maps = [.. network.Heads.SelectMany(head => new[] { head.Offsets, head.Logits })];
        Assert.Equal(maps.Length, lines.Length);
        foreach ((FeatureMap map, string line) in maps.Zip(lines))
        {
            double[] expected = [.. line.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
            int channels = expected.Length / (map.Side * map.Side);
            Assert.InRange(channels, map.Channels - 7, map.Channels);
            double Ours(int pixel, int channel) => map[pixel % map.Side, pixel / map.Side][channel] / (double)map.Format.One;
            double[] errors = [.. expected.Select((value, index) => Math.Abs(value - Ours(index / channels, index % channels)))];
            Assert.InRange(errors.Max(), 0, 0.1);
            Assert.InRange(errors.Average(), 0, 0.01);
        }
    }
}
