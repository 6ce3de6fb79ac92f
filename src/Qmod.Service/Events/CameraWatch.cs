using Qmod.Detection;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Turns a lost, covered or frozen camera into a fault, and the last two into events. What is known of the camera outlasts
/// each detector, so that neither a reload nor a reconnection hides a cover. It runs on the detection thread.
/// </summary>
internal sealed class CameraWatch(StateBoard state, EventRecorder recorder)
{
    private static readonly Fault Covered = new(FaultKind.CameraCovered, "camera covered",
        "The picture has lost its detail. Check whether the lens is covered, misted or blinded.");

    private static readonly Fault Frozen = new(FaultKind.CameraFrozen, "camera frozen",
        "The camera repeats one picture. Check its cable and its power, or restart it.");

    private CameraCondition known;
    private int cameraNumber;
    private OpenEvent? open;
    private Moment latest;

    public ServiceState State { get; private set; }

    public CameraCondition KnownOf(FrameOrigin origin) => origin.Number == cameraNumber ? known : default;

    public void Follow(IDetector detector, CapturedFrame frame)
    {
        bool isOtherCamera = cameraNumber != frame.Origin.Number;
        bool isUnchanged = State == ServiceState.Watching && !isOtherCamera && known.Fault == detector.Camera.Fault;
        if (isOtherCamera)
            EndEvent(EndReason.Reloaded);
        (known, cameraNumber) = (detector.Camera, frame.Origin.Number);
        latest = new Moment(detector.Statistics.Frame, frame.CapturedAt);
        if (isUnchanged)
            return;

        EndEvent(EndReason.Finished);
        Report(known.Fault switch { null => null, DetectorEventKind.CameraCovered => Covered, _ => Frozen });
        State = ServiceState.Watching;
        if (known.Fault is null)
            return;
        EventPictures? pictures = recorder.Pictures.TryRent();
        pictures?.Alarm.Set(frame);
        EventKind kind = known.Fault == DetectorEventKind.CameraCovered ? EventKind.CameraCovered : EventKind.CameraFrozen;
        open = recorder.Start(recorder.NewRecord(kind, latest, frame), latest, pictures);
    }

    public void Lose(string problem)
    {
        // A camera that is opened again has been restarted, which is the cure for a frozen one.
        known = known.Fault == DetectorEventKind.CameraFrozen ? known with { Fault = null } : known;
        EndEvent(EndReason.CameraLost);
        Report(new Fault(FaultKind.Camera, "camera", problem));
        State = ServiceState.NoCamera;
    }

    /// <summary>The fault is left standing, as stopping has not mended it.</summary>
    public void Stop() => EndEvent(EndReason.Stopped);

    private void Report(Fault? fault) => state.Replace(standing => standing.IsCamera, () => fault is null ? [] : [fault]);

    private void EndEvent(EndReason reason)
    {
        if (open is not null)
            recorder.End(open, latest, reason, zones: []);
        open = null;
    }
}
