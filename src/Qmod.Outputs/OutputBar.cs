namespace Qmod.Outputs;

/// <summary>Why an output does not answer its cause.</summary>
public enum OutputBar
{
    /// <summary>It has no cause at all.</summary>
    OutOfHours,

    /// <summary>It takes no new cause. One that was confirmed stands for as long as the motion does.</summary>
    Unconfirmed,
}
