using Qmod.Detection;

namespace Qmod.Evaluation;

public static class ModeNames
{
    /// <summary>The word in the configuration, on the command line and in JSON.</summary>
    public static string Key(this DetectionMode mode) => mode.ToString().ToLowerInvariant();

    public static string NameInPaper(this DetectionMode mode) => mode switch
    {
        DetectionMode.Fast => "Algorithm 3",
        DetectionMode.Exhaustive => "Algorithm 2",
        DetectionMode.Paper => "Residual",
        _ => "F baseline",
    };
}
