namespace Qmod.Detection;

/// <summary>The parts of a frame's work, in the order in which they run.</summary>
public enum Stage
{
    Scaling,
    Preparation,
    Flow,
    NullWarp,
    Evidence,
    Segmentation,
    Decision,
}

/// <summary>Told as work proceeds, so that a caller can time the stages while the detector itself reads no clock.</summary>
public interface IStageObserver
{
    /// <summary>
    /// The time since the last call, or since the frame was handed over, was spent on <paramref name="stage"/>.
    /// </summary>
    void Finished(Stage stage);
}
