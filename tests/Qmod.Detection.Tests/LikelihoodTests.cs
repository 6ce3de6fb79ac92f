using CsCheck;
using Qmod.Scenes;

namespace Qmod.Detection.Tests;

public class LikelihoodTests
{
    [Fact]
    public void LogLambdaIsTheHighestSumSinceAnyChangeTime()
    {
        // The terms are too few and small to fall by ChangeBack.
        Gen.Int[-2, 4].Array[1, RecentValues.Length - 2].Sample(terms =>
        {
            SequentialTest test = default;
            foreach (int term in terms)
                test.Add(term);
            int[] sums = [.. Enumerable.Range(0, terms.Length + 1).Select(span => terms[^span..].Sum())];
            Assert.Equal(sums.Max(), test.LogLambda);
            for (int span = 1; span <= Array.IndexOf(sums, sums.Max()); span++)
                Assert.Equal(sums[span], test.Since(span));
        }, seed: "0000000000a1", iter: 200, threads: 1);
    }

    [Fact]
    public void ALongRunOfEvidenceIsGoneOnceTheRegionTurnsIntoScenery()
    {
        SequentialTest test = default;
        for (int frame = 0; frame < 100; frame++)
            test.Add(10);
        Assert.Equal(1000, test.Since(RecentValues.Length));
        test.Add(-15);
        Assert.Equal(985, test.LogLambda);
        test.Add(-15);
        Assert.Equal(0, test.LogLambda);
    }

    [Fact]
    public void TheFittedFileNamesEveryFeatureAndNoOther()
    {
        using StreamReader reader = new(typeof(Detector).Assembly.GetManifestResourceStream("fitted.txt")!);
        string[][] lines = [.. reader.ReadToEnd().Split('\n').Select(line => line.Split(' '))];
        IEnumerable<string> Rows(string network) => lines.Where(words => words[0] == network).Select(words => words[1]);
        Assert.Equal([.. Features.OfCell, "bias", "output", "offset"], Rows("cell"));
        Assert.Equal([.. Features.OfRegion, "bias", "output", "offset"], Rows("region"));
    }

    [Theory]
    [InlineData("parked-still")]
    [InlineData("parked-pan")]
    public void AnObjectsWarpWinsInsideItAndLosesOnEverySide(string name)
    {
        SceneRenderer renderer = new(Playback.Named(name, frames: 42));
        using Detector detector = new(renderer.Scene.Width, renderer.Scene.Height, new DetectorSettings());
        for (long frame = 0; frame < renderer.Scene.Frames; frame++)
            detector.Process(renderer.Render(frame), renderer.TimeOf(frame));

        float[] features = [.. detector.RegionEvidence.FeaturesOf(0)];

        Assert.InRange(features.At(RegionFeature.RegionGain), 0.3, 1);
        Assert.InRange(features.At(RegionFeature.SurroundGain), 0.3, 1);
    }

    [Fact]
    public void LogLambdaDoesNotDependOnTheThreshold()
    {
        Scene scene = Playback.Named("entry-foliage", frames: 60);
        Playback usual = Playback.Of(scene), never = Playback.Of(scene, new DetectorSettings { Sensitivity = 0 });
        int alarm = (int)usual.Alarms[0].Frame;
        Assert.Equal(usual.Statistics.Take(alarm + 1).Select(frame => frame.LogLambda),
            never.Statistics.Take(alarm + 1).Select(frame => frame.LogLambda));
    }

    [Fact]
    public void APersistentObjectPassesAnyThresholdInAnyWeather()
    {
        Playback playback = Playback.Of(
            Playback.Named("entry-shake+foliage+water+rain", frames: 130), new DetectorSettings { Sensitivity = 0.1 });
        Assert.InRange(Assert.Single(playback.Alarms).Subject.LogLambda, 300, 330);
        Assert.InRange(playback.Matches[0].F, 0.75, 1);
    }
}
