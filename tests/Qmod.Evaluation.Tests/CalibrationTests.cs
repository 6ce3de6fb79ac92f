namespace Qmod.Evaluation.Tests;

public class CalibrationTests
{
    private const double DefaultThreshold = 30;
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1), Day = TimeSpan.FromDays(1);

    [Fact]
    public void ARunOfHighFramesIsOnePeakAndZerosAreNone()
    {
        PeakLog log = new();
        log.Begin("a");
        for (int frame = 0; frame <= 300; frame++)
        {
            double value = frame switch { >= 30 and <= 50 => 10 - Math.Abs(frame - 40) / 2.0, 200 => 3, _ => 0 };
            log.Add(value, TimeSpan.FromSeconds(500 + frame / 10.0));
        }

        log.Add(0, TimeSpan.FromSeconds(9000));

        Assert.Equal([new Peak(10, "a", TimeSpan.FromSeconds(4)), new Peak(3, "a", TimeSpan.FromSeconds(20))], log.Peaks);
        Assert.Equal(TimeSpan.FromSeconds(30), log.Duration);
    }

    [Theory]
    [InlineData(0.001, 0.05, 1)]
    [InlineData(0.1, 0.4, 2.5)]
    [InlineData(0.25, 1, 6)]
    public void AnHourOfPeaksFromAKnownLawForetellsADay(double shape, double fewest, double most)
    {
        const int PeaksAnHour = 300;
        Random random = new(7);
        double[] alarmsADay = new double[41];
        foreach (ref double rate in alarmsADay.AsSpan())
        {
            double[] peaks =
                [.. Enumerable.Range(0, PeaksAnHour).Select(_ => (Math.Pow(1 - random.NextDouble(), -shape) - 1) / shape)];
            Recommendation advice = Recommendation.For(peaks, Hour, Day, defaultThreshold: 1);
            Assert.Equal((Basis.Extrapolated, 24), (advice.Basis, advice.Extrapolation));
            Assert.True(advice.Threshold > peaks.Max());
            rate = 24 * PeaksAnHour * Math.Pow(1 + shape * advice.Threshold, -1 / shape);
        }

        Assert.InRange(alarmsADay.Order().ElementAt(20), fewest, most);
    }

    [Fact]
    public void ARateThatTheFootageShowsIsCounted()
    {
        double[] peaks = [.. Enumerable.Range(1, 80).Select(value => (double)value)];

        Recommendation advice = Recommendation.For(peaks, Hour, Hour / 20, DefaultThreshold);

        Assert.Equal(Basis.Counted, advice.Basis);
        Assert.Equal(20, peaks.Count(peak => peak >= advice.Threshold));
    }

    [Theory]
    [InlineData(new double[0], DefaultThreshold)]
    [InlineData(new[] { 1.0, 2 }, DefaultThreshold)]
    [InlineData(new[] { 1.0, 40 }, 80)]
    public void TooFewPeaksNeverLowerTheThreshold(double[] peaks, double threshold)
    {
        Recommendation advice = Recommendation.For(peaks, Hour, Day, DefaultThreshold);

        Assert.Equal((Basis.TooQuiet, threshold), (advice.Basis, advice.Threshold));
    }

    [Fact]
    public void EqualPeaksGiveAThresholdAboveThem() =>
        Assert.InRange(Recommendation.For(Enumerable.Repeat(50.0, 50), Hour, Day, DefaultThreshold).Threshold, 50.01, 60);

    [Fact]
    public void LowPeaksStopAtTheHighestSensitivity()
    {
        Recommendation advice = Recommendation.For(Enumerable.Repeat(1.0, 50), Hour, Day, DefaultThreshold);

        Assert.Equal((Basis.Lowest, 2), (advice.Basis, advice.Sensitivity(DefaultThreshold)));
    }

    [Theory]
    [InlineData(30, 1)]
    [InlineData(44, 0.68)]
    [InlineData(17, 1.7)]
    [InlineData(9000, 0.0033)]
    public void TheSensitivityIsRoundedTowardsFewerAlarms(double threshold, double sensitivity) =>
        Assert.Equal(sensitivity, new Recommendation(threshold, Basis.Counted, null, 1).Sensitivity(DefaultThreshold));
}
