namespace Qmod.Detection;

/// <summary>What the service needs of a <see cref="Detector"/>, so that its tests can say where the objects are.</summary>
public interface IDetector : IDisposable
{
    DetectorSettings Settings { get; }

    int InputWidth { get; }

    int InputHeight { get; }

    FrameStatistics Statistics { get; }

    ReadOnlySpan<MovingObject> Objects { get; }

    /// <summary>Set it before the first frame to go on from another detector of the same camera.</summary>
    CameraCondition Camera { get; set; }

    /// <summary>Changes the settings between frames. The objects and what has been learned of the scenery are kept.</summary>
    /// <returns>False if the working width differs, which needs a new detector.</returns>
    bool TryAdopt(DetectorSettings settings);

    ReadOnlySpan<DetectorEvent> Process(in FrameView frame, TimeSpan time);

    /// <summary>Of one of <see cref="Objects"/> in the latest frame.</summary>
    void CopyMask(int objectId, ObjectMask destination);

    FrameView RecentFrame(long frame);
}
