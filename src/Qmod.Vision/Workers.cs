namespace Qmod.Vision;

/// <summary>Work cut into bands that do not depend on each other, nor on how many threads there are.</summary>
internal interface IBandedWork
{
    int Bands { get; }

    void Run(int band);
}

/// <summary>Persistent threads that share <see cref="IBandedWork"/> with the caller's thread, without allocating.</summary>
internal sealed class Workers : IDisposable
{
    private readonly SemaphoreSlim started = new(0), finished = new(0);
    private Thread[] threads = [];
    private IBandedWork? work;
    private int nextBand;

    public Workers(int count) => Resize(count);

    /// <param name="count">With the caller's own thread.</param>
    public void Resize(int count)
    {
        if (count - 1 == threads.Length)
            return;
        work = null;
        if (threads.Length > 0)
            started.Release(threads.Length);
        foreach (Thread thread in threads)
            thread.Join();
        threads = [.. Enumerable.Range(1, count - 1).Select(index =>
            new Thread(Serve) { IsBackground = true, Name = $"qmod worker {index}" })];
        foreach (Thread thread in threads)
            thread.Start();
    }

    public void Run(IBandedWork job)
    {
        (work, nextBand) = (job, 0);
        int woken = Math.Min(threads.Length, job.Bands - 1);
        if (woken > 0)
            started.Release(woken);
        TakeBands(job);
        for (int i = 0; i < woken; i++)
            finished.Wait();
    }

    public void Dispose()
    {
        Resize(1);
        started.Dispose();
        finished.Dispose();
    }

    private void Serve()
    {
        for (started.Wait(); work is { } job; started.Wait())
        {
            TakeBands(job);
            finished.Release();
        }
    }

    private void TakeBands(IBandedWork job)
    {
        for (int band; (band = Interlocked.Increment(ref nextBand) - 1) < job.Bands;)
            job.Run(band);
    }
}
