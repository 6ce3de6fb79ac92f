using Qmod.Imaging;

namespace Qmod.Service;

/// <param name="Name">Without passwords.</param>
/// <param name="Number">Rises when a reload names another camera, and not when the same one is opened again.</param>
internal readonly record struct FrameOrigin(string Name, int Number);

/// <summary>The service's one copy of a camera's frame. It is filled again only after all who hold it have let go.</summary>
internal sealed class CapturedFrame(CapturedFrame.Pool pool)
{
    private int holders;

    public FrameBuffer Picture { get; } = new();

    /// <summary>On the source's own clock.</summary>
    public TimeSpan Time { get; set; }

    /// <summary>On the monotonic clock.</summary>
    public TimeSpan CapturedAt { get; set; }

    public FrameOrigin Origin { get; set; }

    /// <summary>Safe from any thread. It grows to the most frames that are held at once.</summary>
    internal sealed class Pool
    {
        private readonly Lock gate = new();
        private readonly Stack<CapturedFrame> free = [];

        public CapturedFrame Take()
        {
            lock (gate)
                return free.TryPop(out CapturedFrame? frame) ? frame : new CapturedFrame(this);
        }

        public void Return(CapturedFrame frame)
        {
            lock (gate)
                free.Push(frame);
        }
    }

    /// <summary>One holder's claim on a frame, or on none.</summary>
    internal sealed class Hold
    {
        public CapturedFrame? Frame { get; private set; }

        /// <summary>Lets go of the frame that was held before.</summary>
        public void Set(CapturedFrame? frame)
        {
            if (frame is not null)
                Interlocked.Increment(ref frame.holders);
            Frame?.Release();
            Frame = frame;
        }

        public void Clear() => Set(null);
    }

    private void Release()
    {
        if (Interlocked.Decrement(ref holders) == 0)
            pool.Return(this);
    }
}
