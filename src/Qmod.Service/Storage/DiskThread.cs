using System.Threading.Channels;
using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>The one thread that works on the events' disk. Callers wait for it briefly at most.</summary>
internal sealed class DiskThread : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly TimeProvider clock;
    private readonly Task serving;
    private long busySinceTicks = -1;

    public DiskThread(TimeProvider clock, Action<Exception> failed) =>
        (this.clock, serving) = (clock, jobs.Serve("storage", failed));

    public Task Drained => jobs.Drained();

    public void Post(Action job) => jobs.Writer.TryWrite(() =>
    {
        Volatile.Write(ref busySinceTicks, clock.Now().Ticks);
        try
        {
            job();
        }
        finally
        {
            Volatile.Write(ref busySinceTicks, -1);
        }
    });

    /// <returns>Completes with the job, and fails as it does.</returns>
    public Task Ask(Action job)
    {
        Task asked = new(job);
        Post(asked.RunSynchronously);
        return asked;
    }

    /// <summary>A disk that is already overdue is not waited for again.</summary>
    /// <param name="latest">The moment after which the caller no longer waits.</param>
    public void PostAndWait(TimeSpan latest, Action job)
    {
        TimeSpan now = clock.Now(), since = Volatile.Read(ref busySinceTicks) is >= 0 and long ticks ? new TimeSpan(ticks) : now;
        TimeSpan left = (since + Patience < latest ? since + Patience : latest) - now;
        Post(job);
        if (left > TimeSpan.Zero)
            Task.WaitAny(Drained.WaitAsync(left, clock));
    }

    public void Dispose()
    {
        jobs.Writer.TryComplete();
        serving.Wait(TimeSpan.FromSeconds(5));
    }
}
