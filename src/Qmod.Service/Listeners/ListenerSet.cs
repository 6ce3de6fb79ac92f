namespace Qmod.Service;

/// <summary>The listeners, each behind a queue of its own. Nothing here waits for one, until the stop.</summary>
internal sealed class ListenerSet(IServiceControl service, WallClock wall) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();

    // A queue stays when its listener is switched off, so that a later one of that name starts only after it has stopped.
    private volatile ListenerQueue[] queues = [];
    private Condition? present;

    public IReadOnlyList<IntegrationStatus> Statuses => [.. queues.Where(queue => queue.IsOn).Select(queue => queue.Status)];

    public bool AnyWants(NoticeKinds kind)
    {
        foreach (ListenerQueue queue in queues)
        {
            if (queue.Wants(kind))
                return true;
        }

        return false;
    }

    public void Configure(IReadOnlyList<IListenerSettings> wanted)
    {
        lock (gate)
        {
            IEnumerable<string> added = wanted.Select(settings => settings.Name).Except(queues.Select(queue => queue.Name));
            queues = [.. queues, .. added.Select(name => new ListenerQueue(name, service, wall))];
            foreach (ListenerQueue queue in queues)
            {
                queue.Configure(wanted.FirstOrDefault(settings => settings.Name == queue.Name));
                if (present is not null)
                    queue.Follow(present);
            }
        }
    }

    internal void Follow(Condition condition)
    {
        lock (gate)
        {
            present = condition;
            foreach (ListenerQueue queue in queues)
                queue.Follow(condition);
        }
    }

    public void Tell(Notice notice)
    {
        foreach (ListenerQueue queue in queues)
            queue.Tell(notice);
    }

    public void CountDropped(string name, int notices, string why) =>
        Array.Find(queues, queue => queue.Name == name)?.Drop(notices, why);

    public void Dispose()
    {
        Task.WaitAll([.. queues.Select(queue => queue.Close())], Patience);
        foreach (IntegrationStatus status in queues.Select(queue => queue.Status).Where(status => status.Waiting > 0))
            service.Log.Warning($"{status.Name} has dropped {status.Waiting} notices, which were still waiting at the stop.");
    }
}
