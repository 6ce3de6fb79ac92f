namespace Qmod.Service;

/// <summary>The running listeners, each behind a queue of its own.</summary>
internal sealed class ListenerSet(ServiceLog log, TimeProvider clock) : IDisposable
{
    // Notices hold pictures, so a listener that hangs must not collect many.
    private const int Backlog = 64;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private volatile Running[] running = [];

    public bool IsEmpty => running.Length == 0;

    /// <summary>Stops the listeners, and starts these in their place.</summary>
    public void Replace(IReadOnlyList<IListenerSettings> wanted, IServiceControl service)
    {
        Dispose();
        foreach (IListenerSettings settings in wanted)
        {
            try
            {
                running = [.. running, new Running(settings.Start(service), log, new LogLimiter(clock))];
            }
            catch (Exception exception)
            {
                log.Error($"An integration could not start: {exception.Message}");
            }
        }
    }

    public void Tell(Action<IServiceListener> news)
    {
        foreach (Running listener in running)
            listener.Tell(news);
    }

    public void Drain()
    {
        foreach (Running listener in running)
            listener.Worker.Drain();
    }

    public void Dispose()
    {
        Running[] leaving = running;
        running = [];
        foreach (Running listener in leaving)
            listener.Worker.Finish(TimeSpan.Zero, listener.Listener.Dispose);
        foreach (Running listener in leaving)
            listener.Worker.Finish(Patience);
    }

    private sealed class Running
    {
        private readonly ServiceLog log;
        private readonly LogLimiter limiter;

        public Running(IServiceListener listener, ServiceLog log, LogLimiter limiter)
        {
            (Listener, this.log, this.limiter) = (listener, log, limiter);
            Worker = new Worker("listener", Backlog, exception => Complain($"failed: {exception.Message}"));
        }

        public IServiceListener Listener { get; }

        public Worker Worker { get; }

        public void Tell(Action<IServiceListener> news)
        {
            if (!Worker.TryPost(() => news(Listener)))
                Complain("is not keeping up, and has missed a message.");
        }

        private void Complain(string complaint)
        {
            lock (limiter)
            {
                if (limiter.Admit($"{Listener.GetType().Name} {complaint}") is { } line)
                    log.Warning(line);
            }
        }
    }
}
