namespace Qmod.Detection;

/// <summary>The parts of a frame's work, in the order in which they run.</summary>
public enum Stage
{
    Scaling,

    /// <summary>The texture, where it has changed, and the camera's health.</summary>
    Preparation,
    Flow,

    /// <summary>With the comparison along the flow over the long lag, which runs beside it.</summary>
    NullWarp,

    /// <summary>The cells' features and ratios, and their clusters.</summary>
    Proposal,

    /// <summary>The regions' warps, features and terms of log Λ.</summary>
    Evidence,
    Learning,
    Tracking,
    Decision,

    /// <summary>The mask of an alarm.</summary>
    Segmentation,
}

/// <summary>Told as work proceeds, so that a caller can time the stages while the detector itself reads no clock.</summary>
public interface IStageObserver
{
    /// <summary>
    /// The time since the last call, or since the frame was handed over, was spent on <paramref name="stage"/>.
    /// </summary>
    void Finished(Stage stage);
}
