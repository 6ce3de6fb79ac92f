using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Imaging;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary>Takes a recording through the detector, and saves what it finds. A frame without events allocates nothing.</summary>
internal sealed class DetectionRun(
    DetectorSettings settings, string folder, DetectionPrinter printer, ProgressLine progress,
    VisitLines lines, VisitTracker visits)
{
    private readonly BestPictures best = new();
    private readonly ObjectMask mask = new();

    public TraceWriter? Trace { get; init; }

    public DetectionReport? Report { get; init; }

    /// <summary>Of the input, damaged ones included.</summary>
    public long Frames { get; private set; }

    public long Detections { get; private set; }

    public void Watch(IFrameSource source, CancellationToken cancellation)
    {
        try
        {
            WatchFrames(source, cancellation);
        }
        finally
        {
            best.EndAll();
            visits.LetGo([]);
            visits.TellChanges();
            visits.EndFinished(now: null);
        }
    }

    private void WatchFrames(IFrameSource source, CancellationToken cancellation)
    {
        long watched = 0;
        if (source.TryRead(out FrameView frame, out TimeSpan time, cancellation))
        {
            using Detector detector = new(frame.Width, frame.Height, settings);
            do
            {
                for (; Frames < watched + BrokenFramesOf(source); Frames++)
                    detector.SkipFrame();
                Step(detector, frame, time);
                watched++;
            }
            while (source.TryRead(out frame, out time, cancellation));
        }

        Frames = watched + BrokenFramesOf(source);
        cancellation.ThrowIfCancellationRequested();
    }

    private static long BrokenFramesOf(IFrameSource source) => (source as Recording)?.BrokenFrames ?? 0;

    private void Step(Detector detector, in FrameView frame, TimeSpan time)
    {
        FrameCost start = Trace is null ? default : FrameCost.SoFar;
        ReadOnlySpan<DetectorEvent> events = detector.Process(frame, time);
        Trace?.Write(detector.Statistics, time, FrameCost.SoFar - start);
        Report?.AddFrame(detector.Statistics);
        foreach (DetectorEvent happening in events)
        {
            progress.Clear();
            if (happening.Kind == DetectorEventKind.ObjectEnded)
                best.End(happening.Subject.Id);
            if (happening.Kind == DetectorEventKind.ObjectDetected)
                SaveDetection(detector, frame, happening);
            else
                printer.Other(happening);
            if (happening.Kind is not (DetectorEventKind.ObjectDetected or DetectorEventKind.ObjectEnded))
                Report?.AddNote(printer.Describe(happening));
        }

        foreach (MovingObject subject in detector.Objects)
        {
            if (subject.EnteredZones == 0)
                continue;
            progress.Clear();
            printer.ZoneEntries(subject, Frames, time);
        }

        FollowVisits(detector, frame, lines.Now = new Moment(Frames, time));
        best.Consider(detector.Objects, frame);
        progress.Show(++Frames);
    }

    private void FollowVisits(Detector detector, in FrameView frame, Moment now)
    {
        visits.See(detector, now);
        visits.Name(detector, frame, now);
        visits.TellChanges();
        visits.EndFinished(now.CapturedAt);
    }

    private void SaveDetection(Detector detector, in FrameView frame, DetectorEvent detection)
    {
        detector.CopyMask(detection.Subject.Id, mask);
        using MemoryStream overlay = new();
        Jpeg.WriteWithMask(overlay, frame, mask.ReadRow, Rgb.Alarm);

        string stem = Path.Combine(folder, $"{detection.Frame:D6}-{detection.Subject.Id}");
        string maskPath = stem + "-mask.png", overlayPath = stem + "-overlay.jpg", bestPath = stem + "-best.jpg";
        using (FileStream file = OutputFile.Png.Create(maskPath))
            Png.WriteGrey(file, mask.ReadRow, frame.Width, frame.Height);
        using (FileStream file = OutputFile.Jpeg.Create(overlayPath))
            overlay.WriteTo(file);

        best.Begin(detection.Subject.Id, bestPath, frame);
        Detections++;
        Report?.AddDetection(detection.Frame, printer.Describe(detection), overlay);
        printer.Detection(detection, maskPath, overlayPath, bestPath);
    }
}
