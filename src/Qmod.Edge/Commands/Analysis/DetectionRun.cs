using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Imaging;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary>Takes a recording through the detector, and saves what it finds. A frame without events allocates nothing.</summary>
internal sealed class DetectionRun
{
    private readonly DetectorSettings settings;
    private readonly Func<string> folder;
    private readonly DetectionPrinter printer;
    private readonly VisitLines lines;
    private readonly VisitTracker visits;
    private readonly BestPictures best = new();
    private readonly ObjectMask mask = new();
    private readonly bool classifies;
    private long frames;

    /// <param name="folder">Is not asked for unless there is something to save.</param>
    public DetectionRun(
        string name, DetectorSettings settings, VisitSettings visitSettings, Func<string> folder, DetectionPrinter printer)
    {
        (this.settings, this.folder, this.printer, classifies) = (settings, folder, printer, visitSettings.Classifies);
        (Result, lines) = (new ScannedRecording(name), new VisitLines(printer));
        visits = new VisitTracker(lines) { Pause = visitSettings.Pause };
    }

    public TraceWriter? Trace { get; init; }

    public DetectionReport? Report { get; init; }

    /// <summary>Is told the frames so far.</summary>
    public Action<long>? Progress { get; init; }

    /// <summary>Covers what was read, also after <see cref="Watch"/> has thrown.</summary>
    public ScannedRecording Result { get; private set; }

    public void Watch(Recording recording, CancellationToken cancellation)
    {
        using Namer? namer = visits.Namer = classifies ? new Namer(new ImmediateLooker()) : null;
        try
        {
            WatchFrames(recording, cancellation);
        }
        catch (Exception error)
        {
            Result = Result with { Problem = Failure.Describe(error) };
            throw;
        }
        finally
        {
            best.EndAll();
            visits.LetGo([]);
            visits.TellChanges();
            visits.EndFinished(now: null);
            Result = Result with
            {
                Start = recording.Start,
                Frames = frames,
                BrokenFrames = recording.BrokenFrames,
                Length = lines.Now.CapturedAt,
                Visits = lines.ListEnded(),
            };
        }
    }

    private void WatchFrames(Recording recording, CancellationToken cancellation)
    {
        long watched = 0;
        if (recording.TryRead(out FrameView frame, out TimeSpan time, cancellation))
        {
            using Detector detector = new(frame.Width, frame.Height, settings);
            do
            {
                for (; frames < watched + recording.BrokenFrames; frames++)
                    detector.SkipFrame();
                Step(detector, frame, time);
                watched++;
            }
            while (recording.TryRead(out frame, out time, cancellation));
        }

        frames = watched + recording.BrokenFrames;
        cancellation.ThrowIfCancellationRequested();
    }

    private void Step(Detector detector, in FrameView frame, TimeSpan time)
    {
        FrameCost start = Trace is null ? default : FrameCost.SoFar;
        ReadOnlySpan<DetectorEvent> events = detector.Process(frame, time);
        Trace?.Write(detector.Statistics, time, FrameCost.SoFar - start);
        Report?.AddFrame(detector.Statistics);
        foreach (DetectorEvent happening in events)
        {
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
            if (subject.EnteredZones != 0)
                printer.ZoneEntries(subject, frames, time);
        }

        FollowVisits(detector, frame, lines.Now = new Moment(frames, time));
        best.Consider(detector.Objects, frame);
        frames++;
        Progress?.Invoke(frames);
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
        string stem = Path.Combine(folder(), $"{detection.Frame:D6}-{detection.Subject.Id}");
        string maskPath = stem + "-mask.png", overlayPath = stem + "-overlay.jpg", bestPath = stem + "-best.jpg";
        using (FileStream file = OutputFile.Png.Create(maskPath))
            Png.WriteGrey(file, mask.ReadRow, frame.Width, frame.Height);
        using (FileStream file = OutputFile.Jpeg.Create(overlayPath))
            Jpeg.WriteWithMask(file, frame, mask.ReadRow, Rgb.Alarm);

        best.Begin(detection.Subject.Id, bestPath, frame);
        lines.NotePicture(detection.Subject.Id, bestPath);
        Result = Result with { Detections = Result.Detections + 1, Picture = Result.Picture ?? overlayPath };
        Report?.AddDetection(detection.Frame, printer.Describe(detection), overlayPath);
        printer.Detection(detection, maskPath, overlayPath, bestPath);
    }
}
