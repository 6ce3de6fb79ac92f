using System.Xml.Linq;
using Qmod.Detection;

namespace Qmod.Evaluation.Tests;

public class ReportTests
{
    [Fact]
    public void AHistoryStaysSmallAndKeepsASingleFramesPeak()
    {
        StatisticsHistory history = new(capacity: 64);
        for (int frame = 0; frame < 100_000; frame++)
            history.Add(new FrameStatistics(frame, 0, 0, 0, frame == 54_321 ? 9 : 0, 0));

        Assert.InRange(history.Points.Count(), 32, 64);
        FrameStatistics peak = Assert.Single(history.Points, point => point.LogLambda == 9);
        Assert.InRange(54_321 - peak.Frame, 0, history.FramesPerPoint - 1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-3e-7)]
    [InlineData(1e12)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void AChartOfAnyValuesIsWellFormed(double value)
    {
        string svg = Chart.ToSvg(
            new Chart("a < b", "x", "y", 400, 200) { Lines = [new Series("&", Chart.Red, [(0, value), (1, value)])] });

        Assert.Contains("a < b", XDocument.Parse(svg).Root!.Value, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|Infinity|∞", svg);
    }

    [Fact]
    public void ATraceLineAllocatesNothing()
    {
        using TraceWriter trace = new(new StreamWriter(Stream.Null), withCost: true);
        FrameStatistics statistics = new(1_234_567, 0.25, 1e30, 1_234_560, -3.5, 0);
        void WriteLines()
        {
            for (int i = 0; i < 100; i++)
                trace.Write(statistics, TimeSpan.FromDays(2), FrameCost.SoFar);
        }

        WriteLines();
        long before = GC.GetAllocatedBytesForCurrentThread();
        WriteLines();

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
