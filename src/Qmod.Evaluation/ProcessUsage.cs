using System.Diagnostics;

namespace Qmod.Evaluation;

/// <summary>What this process has used since it started. Child processes are not counted.</summary>
public sealed record ProcessUsage(TimeSpan Cpu, long PeakBytes, long AllocatedBytes, int Collections)
{
    public static ProcessUsage SoFar
    {
        get
        {
            (TimeSpan cpu, long allocated, int collections) =
                (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes(precise: true), GC.CollectionCount(0));
            using Process self = Process.GetCurrentProcess();
            return new ProcessUsage(cpu, self.PeakWorkingSet64, allocated, collections);
        }
    }
}
