using Qmod.Vision;

namespace Qmod.Detection;

public enum DetectorEventKind
{
    ObjectDetected,
    ObjectEnded,

    /// <summary>The picture has lost its detail: the lens is covered, sprayed or blinded.</summary>
    CameraCovered,

    /// <summary>The source repeats one picture exactly.</summary>
    CameraFrozen,

    /// <summary>The camera is no longer covered or frozen.</summary>
    CameraRestored,
}

/// <summary>An object that has raised an alarm, as last seen.</summary>
/// <param name="Id">Counts from 1 in a detector's life.</param>
/// <param name="ChangeFrame">The paper's k*: the frame at which it is estimated to have started moving.</param>
/// <param name="LogLambda">log Λ at the alarm.</param>
/// <param name="Box">In input pixels.</param>
/// <param name="Area">As a share of the frame.</param>
/// <param name="Zones">Bit i is set while it is in <see cref="DetectorSettings.Zones"/>[i] and counts there.</param>
public readonly record struct MovingObject(
    int Id, long ChangeFrame, TimeSpan ChangeTime, double LogLambda, Box Box, double Area, uint Zones)
{
    /// <summary>Whether it was seen to move in the latest frame, which it never is in one that was passed over.</summary>
    public bool IsMoving { get; init; }

    /// <summary>The highest that its log Λ has been so far.</summary>
    public double PeakLogLambda { get; init; }

    /// <summary>The <see cref="Zones"/> that began to count in the latest frame. A brief absence makes no new entry.</summary>
    public uint EnteredZones { get; init; }
}

/// <param name="Frame">Counts the frames given to the detector, from 0.</param>
/// <param name="Subject">Default for camera events.</param>
public readonly record struct DetectorEvent(DetectorEventKind Kind, long Frame, TimeSpan Time, MovingObject Subject);
