using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Qmod.Capture;

/// <summary>Reads a file or pipe straight into the caller's buffer, and gives up on cancellation or after a time.</summary>
/// <param name="log">A child's standard error, drained during every wait so that the child never blocks on it.</param>
internal sealed unsafe class ByteInput(SafeHandle handle, string name, ChildLog? log = null) : IDisposable
{
    private const int CancellationCheckMilliseconds = 50;

    private readonly int descriptor = Enlarge((int)handle.DangerousGetHandle());
    private long limitStart;
    private TimeSpan limit = TimeSpan.MaxValue;

    /// <summary>The bytes read so far.</summary>
    public long Position { get; private set; }

    /// <summary>Makes reads throw <see cref="TimeoutException"/> once this much time has passed from now.</summary>
    public void LimitTo(TimeSpan time) => (limitStart, limit) = (Stopwatch.GetTimestamp(), time);

    /// <returns>The bytes read: fewer than asked for only at the end of the input.</returns>
    /// <exception cref="OperationCanceledException"><paramref name="cancellation"/> was signalled.</exception>
    public int Fill(Span<byte> buffer, CancellationToken cancellation)
    {
        int filled = 0;
        fixed (byte* start = buffer)
        {
            while (filled < buffer.Length)
            {
                WaitForBytes(cancellation);
                int count = (int)Libc.Read(descriptor, start + filled, buffer.Length - filled);
                if (count == 0)
                    break;
                if (count > 0)
                    (filled, Position) = (filled + count, Position + count);
                else if (Marshal.GetLastPInvokeError() is not (Libc.Interrupted or Libc.TryAgain))
                    throw new CaptureException($"{name}: cannot be read: {Marshal.GetLastPInvokeErrorMessage()}.");
            }
        }

        return filled;
    }

    /// <summary>Waits until a pipe has another byte or has ended, and says which.</summary>
    public bool HasMore(CancellationToken cancellation) => (WaitForBytes(cancellation) & Libc.PollIn) != 0;

    public void Dispose() => handle.Dispose();

    // A pipe of the default 64 KB would wake both sides many times a frame. Files refuse this, harmlessly.
    private static int Enlarge(int descriptor)
    {
        _ = Libc.Control(descriptor, Libc.SetPipeSize, 1 << 20);
        return descriptor;
    }

    private short WaitForBytes(CancellationToken cancellation)
    {
        Libc.PollRequest* requests = stackalloc Libc.PollRequest[2];
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            requests[0] = new Libc.PollRequest(descriptor);
            requests[1] = new Libc.PollRequest(log?.Descriptor ?? -1);
            _ = Libc.Poll(requests, 2, CancellationCheckMilliseconds);
            if (requests[1].Happened != 0)
                log?.Drain();
            if (requests[0].Happened != 0)
                return requests[0].Happened;
            if (Stopwatch.GetElapsedTime(limitStart) > limit)
                throw new TimeoutException();
        }
    }
}
