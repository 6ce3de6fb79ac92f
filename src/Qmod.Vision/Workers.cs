using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Threads that share a frame's work with the caller's, without allocating. They sleep when there is none.</summary>
/// <remarks>
/// A job's parts must not depend on each other, so any number of threads gives one result. A part may share work of its own.
/// Nobody waits for a thread that has not begun a part, so a busy machine costs only the help.
/// </remarks>
public sealed unsafe class Workers : IDisposable
{
    /// <summary>Several passes over a band of this many rows of cells stay within a core's first cache.</summary>
    public const int BandRows = 4;

    /// <summary>Work on fewer cells than this is done sooner than it is handed over.</summary>
    private const int FewestSharedCells = 256;

    /// <summary>About 0.1 ms: the next job of a frame comes sooner than a sleeping thread wakes.</summary>
    private const int LooksBeforeSleep = 1000;

    private readonly SharedJob[] jobs = [.. Enumerable.Range(0, 12).Select(_ => new SharedJob())];
    private readonly SemaphoreSlim alarm = new(0);
    private Thread[] threads = [];
    private int sleepers;
    private volatile bool isStopping;

    public Workers(int count) => Resize(count);

    /// <summary>The caller's thread and no other.</summary>
    public static Workers Alone { get; } = new(1);

    /// <summary>With the caller's own thread.</summary>
    public int Count => threads.Length + 1;

    /// <summary>Call it between jobs only.</summary>
    public void Resize(int count)
    {
        if (count == Count)
            return;
        isStopping = true;
        alarm.Release(Count);
        foreach (Thread thread in threads)
            thread.Join();
        while (alarm.CurrentCount > 0)
            alarm.Wait();
        (isStopping, sleepers) = (false, 0);
        threads = [.. Enumerable.Range(1, count - 1).Select(index =>
            new Thread(Serve) { IsBackground = true, Name = $"qmod worker {index}" })];
        foreach (Thread thread in threads)
            thread.Start();
    }

    /// <summary>These threads if work on the cells is worth sharing, or else <see cref="Alone"/>.</summary>
    public Workers Suiting(Box cells) => cells.Area < FewestSharedCells ? Alone : this;

    /// <summary>Runs the parts from 0 up to <paramref name="parts"/>. The lambda must be static, or it would allocate.</summary>
    public void For<T>(int parts, T state, Action<T, int> run)
    {
        if (parts > 1 && threads.Length > 0 && Reserve() is { } job)
        {
            (T, Action<T, int>) call = (state, run);
            Share(job, parts, &RunPart<T>, Unsafe.AsPointer(ref call));
            return;
        }

        for (int part = 0; part < parts; part++)
            run(state, part);
    }

    public void Both<T>(T state, Action<T> first, Action<T> second) =>
        For(2, (state, first, second), static (call, part) => (part == 0 ? call.first : call.second)(call.state));

    /// <summary>Runs once for each band of a box of cells.</summary>
    public void Bands<T>(Box cells, T state, Action<T, Box> run) => Suiting(cells).For(
        (cells.Height + BandRows - 1) / BandRows, (cells, state, run), static (call, band) =>
        {
            int top = call.cells.Top + band * BandRows;
            call.run(call.state, call.cells with { Top = top, Bottom = Math.Min(call.cells.Bottom, top + BandRows) });
        });

    /// <summary>Runs once for each band that an area has.</summary>
    public void Bands<T>(WorkArea area, T state, Action<T, Box> run) =>
        For(area.Bands.Length, (area, state, run), static (call, band) =>
        {
            if (!call.area.Bands[band].IsEmpty)
                call.run(call.state, call.area.Bands[band]);
        });

    public void Dispose()
    {
        Resize(1);
        alarm.Dispose();
    }

    private static void RunPart<T>(void* call, int part)
    {
        ref (T State, Action<T, int> Run) known = ref Unsafe.AsRef<(T, Action<T, int>)>(call);
        known.Run(known.State, part);
    }

    private SharedJob? Reserve()
    {
        foreach (SharedJob job in jobs)
        {
            if (job.TryReserve())
                return job;
        }

        return null;
    }

    private void Share(SharedJob job, int parts, delegate*<void*, int, void> run, void* call)
    {
        job.Open(parts, run, call);
        if (Volatile.Read(ref sleepers) > 0 && Interlocked.Exchange(ref sleepers, 0) is > 0 and int asleep)
            alarm.Release(asleep);
        while (job.TryRunPart(isOwner: true))
        {
        }

        for (SpinWait wait = default; !job.IsDone;)
        {
            if (TryHelp())
                wait.Reset();
            else
                wait.SpinOnce(sleep1Threshold: -1);
        }

        job.Close();
    }

    private bool TryHelp()
    {
        foreach (SharedJob job in jobs)
        {
            if (job.TryRunPart(isOwner: false))
                return true;
        }

        return false;
    }

    private void Serve()
    {
        while (!isStopping)
        {
            // A job that opens just now may miss this sleeper. Its owner then does all of it, and the next job wakes it.
            Interlocked.Increment(ref sleepers);
            alarm.Wait();
            for (int looks = 0; looks < LooksBeforeSleep; looks = TryHelp() ? 0 : looks + 1)
                Thread.SpinWait(2);
        }
    }
}
