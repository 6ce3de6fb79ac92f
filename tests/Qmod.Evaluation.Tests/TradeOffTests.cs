using System.Xml.Linq;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Evaluation.Tests;

public class TradeOffTests
{
    private const int Deadline = 45;

    private static readonly ClipTrial[] Trials =
    [
        Trial(change: null, new Candidate(20, 3, null)),
        Trial(change: 50, new Candidate(10, 1, null), new Candidate(52, 4, 0.5), new Candidate(56, 9, 0.8)),
        Trial(change: 0, new Candidate(4, 6, 0.9)),
    ];

    [Theory]
    [InlineData(1, 4.0, 0, 2, 2)]
    [InlineData(3, 3.0, 0, 2, 1)]
    [InlineData(4, 3.0, 0, 1, 0)]
    [InlineData(6, 5.0, 0, 0, 0)]
    [InlineData(7, 25.5, 1, 0, 0)]
    [InlineData(10, 45.0, 2, 0, 0)]
    public void EachThresholdIsJudgedByItsFirstAlarms(double threshold, double delay, int misses, int byPaper, int byTiming)
    {
        OperatingPoint point = new TradeOff(DetectionMode.Fast, Trials).At(threshold);

        Assert.Equal((delay, misses, byPaper, byTiming), (point.Delay, point.Misses, point.FalseByPaper, point.FalseByTiming));
    }

    [Fact]
    public void APoorMaskCostsDelayOnlyByThePapersRule()
    {
        TradeOff curve = new(DetectionMode.Fast, Trials);

        Assert.Equal(5, curve.LeastDelay(FalseAlarmRule.Paper, 0));
        Assert.Equal(3, curve.LeastDelay(FalseAlarmRule.Timing, 0));
    }

    [Fact]
    public void AnAlarmWithinALabelsSlackIsOnTime()
    {
        ClipTrial trial = Trial(change: 50, new Candidate(46, 1, null), new Candidate(47, 2, null));
        trial = trial with { Clip = trial.Clip with { Slack = 3 } };

        Assert.True(trial.Judge(1).Mistimed);
        Assert.Equal((false, 0L), (trial.Judge(2).FalseByPaper, trial.Judge(2).Delay));
    }

    [Theory]
    [InlineData(9, 9, true)]
    [InlineData(5, 5, false)]
    [InlineData(2, 9, false)]
    public void TheClaimHoldsOnlyIfTheBaselineIsNeverFaster(long baselineWithAFalseAlarm, long baselineWithout, bool holds)
    {
        ClipTrial[] baseline =
        [
            Trial(change: 0, new Candidate(baselineWithAFalseAlarm, 1, 1), new Candidate(baselineWithout, 3, 1)),
            Trial(change: null, new Candidate(7, 2, null)),
        ];
        ClipTrial[] lambda = [Trial(change: 0, new Candidate(5, 1, 1)), Trial(change: null)];
        SweepResult result = new([.. lambda, .. baseline.Select(trial => trial with { Mode = DetectionMode.Baseline })]);

        Assert.Equal([holds, holds], result.Claims.Select(claim => claim.Holds));
        Assert.Contains("F baseline", XDocument.Parse(result.ToSvg()).Root!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void MaskScoreLeavesOutUnknownPixelsAndCountsShadowAsBackground()
    {
        byte[] truth = [255, 255, 255, 0, 50, 85, 128, 170], mask = [1, 255, 0, 0, 255, 255, 255, 0];

        Assert.Equal(4 / 6.0, MaskScore.Of(mask, FrameView.Packed(PixelFormat.Grey, 4, 2, truth))?.F);
        Assert.Null(MaskScore.Of(mask, FrameView.Packed(PixelFormat.Grey, 3, 1, truth.AsSpan(5))));
    }

    private static ClipTrial Trial(long? change, params Candidate[] candidates) => new(
        new Clip("clip", change, 0, () => throw new InvalidOperationException(), null), DetectionMode.Fast, Deadline, candidates);
}
