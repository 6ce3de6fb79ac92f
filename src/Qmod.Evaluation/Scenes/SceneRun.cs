using Qmod.Capture;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>One event of a detector that is left running.</summary>
/// <param name="End">The frame at which it ended, or the number of frames if it did not.</param>
/// <param name="Mask">Null where there are no labels to compare its first mask with.</param>
internal sealed record Alarm(long Frame, long End, MaskQuality? Mask);

/// <summary>Leaves a detector running through a video, and notes every event.</summary>
/// <param name="create">Makes the detector for a width and a height.</param>
internal sealed class SceneRun(Func<int, int, Detector> create)
{
    private readonly List<Alarm> alarms = [];
    private Recording? truth;
    private long truthFrames;

    public IReadOnlyList<Alarm> Alarms => alarms;

    public long Frames { get; private set; }

    public Action<Detector, long>? AfterFrame { get; init; }

    /// <param name="truthPath">A video of masks, which are read only as far as the last alarm.</param>
    public void Watch(IFrameSource video, string? truthPath, CancellationToken cancellation)
    {
        Detector? detector = null;
        try
        {
            for (; video.TryRead(out FrameView frame, out TimeSpan time, cancellation); Frames++)
            {
                detector ??= create(frame.Width, frame.Height);
                foreach (DetectorEvent happening in detector.Process(frame, time))
                {
                    int id = happening.Subject.Id;
                    if (happening.Kind == DetectorEventKind.ObjectDetected)
                        alarms.Add(new Alarm(Frames, long.MaxValue, Judge(detector, id, truthPath, cancellation)));
                    else if (happening.Kind == DetectorEventKind.ObjectEnded)
                        alarms[id - 1] = alarms[id - 1] with { End = Frames };
                }

                AfterFrame?.Invoke(detector, Frames);
            }
        }
        finally
        {
            detector?.Dispose();
            truth?.Dispose();
        }

        cancellation.ThrowIfCancellationRequested();
        for (int index = 0; index < alarms.Count; index++)
            alarms[index] = alarms[index] with { End = Math.Min(alarms[index].End, Frames) };
    }

    private MaskQuality? Judge(Detector detector, int id, string? truthPath, CancellationToken cancellation)
    {
        if (truthPath is null)
            return null;
        truth ??= Recording.Open(truthPath, cancellation: cancellation);
        FrameView labels = default;
        for (; truthFrames <= Frames; truthFrames++)
        {
            // A scene that is played again has masks for its first play only.
            if (!truth.TryRead(out labels, out _, cancellation))
                return null;
        }

        if ((labels.Width, labels.Height) != (detector.InputWidth, detector.InputHeight))
        {
            throw new InvalidDataException(
                $"{truthPath}: is {labels.Width}x{labels.Height}, and the video is "
                + $"{detector.InputWidth}x{detector.InputHeight}. Give them one size.");
        }

        byte[] mask = new byte[labels.Width * labels.Height];
        detector.RenderMask(id, mask);
        return MaskScore.Of(mask, labels);
    }
}
