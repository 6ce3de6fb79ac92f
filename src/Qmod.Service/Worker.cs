namespace Qmod.Service;

/// <summary>A thread that runs jobs in order. Posting never waits: when the queue is full, the job is refused.</summary>
internal sealed class Worker
{
    private readonly Queue<Action> jobs = new();
    private readonly int capacity;
    private readonly Action<Exception> failed;
    private readonly Thread thread;
    private bool finishing, busy;

    public Worker(string name, int capacity, Action<Exception> failed)
    {
        (this.capacity, this.failed) = (capacity, failed);
        thread = new Thread(Run) { Name = name, IsBackground = true };
        thread.Start();
    }

    public bool IsIdle
    {
        get
        {
            lock (jobs)
                return !busy && jobs.Count == 0;
        }
    }

    public bool TryPost(Action job)
    {
        lock (jobs)
        {
            if (finishing || jobs.Count >= capacity)
                return false;
            jobs.Enqueue(job);
            Monitor.PulseAll(jobs);
            return true;
        }
    }

    /// <summary>Waits until every job posted so far has run.</summary>
    public void Drain()
    {
        lock (jobs)
        {
            while (busy || jobs.Count > 0)
                Monitor.Wait(jobs);
        }
    }

    /// <summary>Takes no more jobs but <paramref name="last"/>, and gives those queued some time to run.</summary>
    public bool Finish(TimeSpan patience, Action? last = null)
    {
        lock (jobs)
        {
            if (last is not null && !finishing)
                jobs.Enqueue(last);
            finishing = true;
            Monitor.PulseAll(jobs);
        }

        return thread.Join(patience);
    }

    private void Run()
    {
        while (Take() is { } job)
        {
            try
            {
                job();
            }
            catch (Exception exception)
            {
                failed(exception);
            }
        }
    }

    private Action? Take()
    {
        lock (jobs)
        {
            busy = false;
            Monitor.PulseAll(jobs);
            while (jobs.Count == 0 && !finishing)
                Monitor.Wait(jobs);
            busy = jobs.TryDequeue(out Action? job);
            return job;
        }
    }
}
