namespace Qmod.Evaluation.Tests;

public class SceneScoreTests
{
    private static readonly LabelledScene Drive =
        new("drive", 10, [new(0, 49), new(80, 199)], [new(52, 79)], Pasted: null, IsBusy: false, Plays: 1);

    [Fact]
    public void OnlyEventsThatStartInFreeTimeAreFalse()
    {
        SceneScore score = SceneScore.Judge(Drive, [new(20, 30, null), new(56, 95, null), new(85, 86, null)], 200);

        // The second after the visit is not free, so the last alarm is not false and the visit's is wrongly on for 6 frames.
        Assert.Equal([20], score.FalseAlarms);
        Assert.Equal((16.1, 1.6), (score.FreeSeconds, score.WronglyOnSeconds));
        Assert.Equal(new VisitScore(new(52, 79), false, true, 0.4, null, 1), Assert.Single(score.Visits));
    }

    [Fact]
    public void AVisitNeedsAMaskThatIsOnIt()
    {
        Alarm elsewhere = new(53, 60, new MaskQuality(0.2, 0.3)), own = new(62, 70, new MaskQuality(0.9, 0.8));
        Assert.False(SceneScore.Judge(Drive, [elsewhere], 200).Visits[0].Caught);
        Assert.Equal(
            new VisitScore(new(52, 79), false, true, 1, 0.8, 2), SceneScore.Judge(Drive, [elsewhere, own], 200).Visits[0]);
    }

    [Fact]
    public void AnOpenEventCatchesOnlyAVisitThatHasNoFreeLeadIn()
    {
        Alarm[] open = [new(40, 70, null)];
        Assert.False(SceneScore.Judge(Drive, open, 200).Visits[0].Caught);
        Assert.True(SceneScore.Judge(Drive with { Free = [] }, open, 200).Visits[0].Caught);
    }

    [Fact]
    public void CoverLeavesOutTheFirstSecondAndCountsOverlapsOnce()
    {
        SceneScore busy = SceneScore.Judge(Drive with { IsBusy = true }, [new(5, 60, null), new(50, 85, null)], 110);
        Assert.Equal(0.75, busy.Cover);
        Assert.Equal(0.75, new SceneTotals([busy, SceneScore.Judge(Drive, [], 200)]).WorstCover);
    }
}
