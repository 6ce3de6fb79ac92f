using Qmod.Capture;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>
/// Plays a clip once to a detector for each mode. None of them may alarm, so that one pass serves every threshold.
/// </summary>
public static class TrialRunner
{
    public static IReadOnlyList<ClipTrial> Run(
        Clip clip, DetectorSettings settings, IReadOnlyList<DetectionMode> modes,
        TimeSpan deadline, CancellationToken cancellation)
    {
        using IFrameSource video = clip.OpenVideo();
        using IFrameSource? truth = clip.OpenTruth?.Invoke();
        List<Watcher> watchers = [];
        try
        {
            long frames = 0;
            TimeSpan? changeTime = null;
            TimeSpan last = default;
            for (; video.TryRead(out FrameView frame, out TimeSpan time, cancellation); frames++, last = time)
            {
                // Containers round timestamps, which must not cost the frame that falls on the deadline.
                if (time - changeTime > deadline + TimeSpan.FromMilliseconds(1))
                    break;
                if (frames == clip.ChangeFrame)
                    changeTime = time;
                for (int i = watchers.Count; i < modes.Count; i++)
                    watchers.Add(new Watcher(frame.Width, frame.Height, settings with { Mode = modes[i], Sensitivity = 0 }));
                FrameView labels = truth is null ? default : ReadLabels(clip, truth, frame, cancellation);
                foreach (Watcher watcher in watchers)
                    watcher.Step(frame, time, frames >= clip.ChangeFrame - clip.Slack ? labels : default);
            }

            cancellation.ThrowIfCancellationRequested();
            if (clip.ChangeFrame >= frames)
            {
                throw new InvalidDataException(
                    $"{clip.Name}: its change frame is {clip.ChangeFrame}, but it has only {frames} frames. Correct the label.");
            }

            long deadlineFrames = last > TimeSpan.Zero ? (long)Math.Round(deadline / last * (frames - 1)) : 0;
            return [.. watchers.Select((watcher, i) => new ClipTrial(clip, modes[i], deadlineFrames, watcher.Candidates))];
        }
        finally
        {
            watchers.ForEach(watcher => watcher.Dispose());
        }
    }

    private static FrameView ReadLabels(Clip clip, IFrameSource truth, scoped in FrameView frame, CancellationToken cancellation)
    {
        if (!truth.TryRead(out FrameView labels, out _, cancellation))
        {
            cancellation.ThrowIfCancellationRequested();
            throw new InvalidDataException($"{clip.Name}: its masks end before its video does. Each frame needs one.");
        }

        return (labels.Width, labels.Height) == (frame.Width, frame.Height)
            ? labels
            : throw new InvalidDataException(
                $"{clip.Name}: its masks are {labels.Width}x{labels.Height} and its video is {frame.Width}x{frame.Height}. "
                + "Give them one size.");
    }

    private sealed class Watcher(int width, int height, DetectorSettings settings) : IDisposable
    {
        private readonly Detector detector = new(width, height, settings);
        private readonly byte[] mask = new byte[width * height];
        private double highest;

        public List<Candidate> Candidates { get; } = [];

        /// <param name="labels">Empty where the mask is not to be judged.</param>
        public void Step(in FrameView frame, TimeSpan time, in FrameView labels)
        {
            detector.Process(frame, time);
            if (!(detector.Statistics.Decision > highest))
                return;
            highest = detector.Statistics.Decision;
            double? quality = null;
            if (labels.Width > 0)
            {
                detector.RenderCandidateMask(mask);
                quality = MaskScore.Of(mask, labels)?.F;
            }

            Candidates.Add(new Candidate(detector.Statistics.Frame, highest, quality));
        }

        public void Dispose() => detector.Dispose();
    }
}
