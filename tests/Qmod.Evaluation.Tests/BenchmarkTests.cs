namespace Qmod.Evaluation.Tests;

public class BenchmarkTests
{
    [Theory]
    [InlineData(0, 0.1, 1280)]
    [InlineData(0, 5, 640)]
    [InlineData(0, 19, 320)]
    [InlineData(0, 80, 160)]
    [InlineData(15, 40, 96)]
    [InlineData(21, 1, null)]
    public void TheSustainableWidthIsOneThatWasMeasuredToFit(double fixedCost, double costAt320, int? expected) =>
        Assert.Equal(expected, BenchmarkScenes.SustainableWidth(
            320, budget: 20, width => fixedCost + costAt320 * width * width / (320 * 320)));

    [Theory]
    [InlineData(1, 99, 1)]
    [InlineData(200, 99, 198)]
    [InlineData(31, 50, 16)]
    public void PercentilesGoByNearestRank(int count, int percent, double expected) =>
        Assert.Equal(
            expected, DetectorTiming.Percentile([.. Enumerable.Range(1, count).Select(value => (double)value)], percent));
}
