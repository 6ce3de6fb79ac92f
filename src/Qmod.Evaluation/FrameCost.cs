using System.Diagnostics;

namespace Qmod.Evaluation;

/// <summary>Time by two clocks: that of all the process's threads on a CPU, and that on the wall.</summary>
public readonly record struct FrameCost(TimeSpan Cpu, TimeSpan Wall)
{
    public static FrameCost SoFar => new(Environment.CpuUsage.TotalTime, Stopwatch.GetElapsedTime(0));

    public static FrameCost operator -(FrameCost end, FrameCost start) => new(end.Cpu - start.Cpu, end.Wall - start.Wall);
}
