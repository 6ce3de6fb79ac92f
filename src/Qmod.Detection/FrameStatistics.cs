namespace Qmod.Detection;

/// <summary>One frame's point on each curve of the paper's figure 1.</summary>
/// <param name="Residual">The mean residual of the dense flow, Res^NL.</param>
/// <param name="F">F at the proposed change time.</param>
/// <param name="ChangeFrame">The proposed change time k*.</param>
/// <param name="LogLambda">log Λ of the best region that has not raised an alarm yet; zero when there is none.</param>
/// <param name="Decision">What the mode compares with the threshold: log Λ, or F for the baseline.</param>
public readonly record struct FrameStatistics(long Frame, double Residual, double F, long ChangeFrame, double LogLambda,
    double Decision);
