using System.Runtime.ExceptionServices;

namespace Qmod.Vision;

/// <summary>A reusable place where one thread offers the parts of a job to other <see cref="Workers"/>.</summary>
internal sealed unsafe class SharedJob
{
    private const int EndShift = 16;

    private delegate*<void*, int, void> run;
    private void* call;
    private ExceptionDispatchInfo? failure;

    // The untaken parts, as the first and the end in one word. Whoever takes one may read the job, which cannot close before.
    private int untaken;
    private int unfinished, isReserved;

    public bool IsDone => Volatile.Read(ref unfinished) == 0;

    public bool TryReserve() => isReserved == 0 && Interlocked.Exchange(ref isReserved, 1) == 0;

    /// <param name="state">On the owner's stack, where it stays until <see cref="Close"/>.</param>
    public void Open(int parts, delegate*<void*, int, void> runPart, void* state)
    {
        run = runPart;
        call = state;
        unfinished = parts;
        Interlocked.Exchange(ref untaken, parts << EndShift);
    }

    /// <summary>The owner takes parts from the front and others from the back, so that rows tend to stay with a core.</summary>
    public bool TryRunPart(bool isOwner)
    {
        int seen, first, end;
        do
        {
            seen = Volatile.Read(ref untaken);
            (first, end) = (seen & (1 << EndShift) - 1, seen >> EndShift);
            if (first == end)
                return false;
        }
        while (Interlocked.CompareExchange(ref untaken, isOwner ? seen + 1 : seen - (1 << EndShift), seen) != seen);

        try
        {
            run(call, isOwner ? first : end - 1);
        }
        catch (Exception exception)
        {
            failure = ExceptionDispatchInfo.Capture(exception);
        }

        Interlocked.Decrement(ref unfinished);
        return true;
    }

    /// <summary>Throws, on the owner's thread, what a part threw.</summary>
    public void Close()
    {
        (ExceptionDispatchInfo? thrown, failure) = (failure, null);
        Volatile.Write(ref isReserved, 0);
        thrown?.Throw();
    }
}
