using Qmod.Detection;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation.Tests;

public class TrialRunnerTests
{
    private static readonly Scene Footage = new() { Frames = 70, Objects = [new() { Start = 0.8, Size = 0.05f }] };

    [Theory]
    [InlineData(DetectionMode.Fast, 1)]
    [InlineData(DetectionMode.Fast, 0.4)]
    [InlineData(DetectionMode.Exhaustive, 1)]
    [InlineData(DetectionMode.Baseline, 1)]
    [InlineData(DetectionMode.Paper, 1)]
    public void OnePassForetellsTheFirstAlarmOfARealRun(DetectionMode mode, double sensitivity)
    {
        DetectorSettings settings = new() { Mode = mode, Sensitivity = sensitivity };
        Clip clip = new("scene", 25, 0, () => new SceneSource(Footage), null);

        ClipTrial trial = Assert.Single(
            TrialRunner.Run(clip, settings, [mode], TimeSpan.FromSeconds(1.5), TestContext.Current.CancellationToken));

        Assert.Equal(45, trial.Deadline);
        Assert.Equal(Assert.NotNull(FirstAlarm(settings)), trial.Judge(settings.Threshold).Alarm?.Frame);
    }

    private static long? FirstAlarm(DetectorSettings settings)
    {
        using SceneSource source = new(Footage);
        using Detector detector = new(Footage.Width, Footage.Height, settings);
        while (source.TryRead(out FrameView frame, out TimeSpan time, CancellationToken.None))
        {
            if (detector.Process(frame, time) is [{ Kind: DetectorEventKind.ObjectDetected } alarm, ..])
                return alarm.Frame;
        }

        return null;
    }
}
