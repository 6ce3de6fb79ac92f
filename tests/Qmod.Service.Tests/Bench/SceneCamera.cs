using Qmod.Capture;
using Qmod.Scenes;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>After the last frame it waits, as a camera does, until it is unplugged or closed.</summary>
internal sealed class SceneCamera(Scene scene, Action<long>? beforeFrame) : IFrameSource
{
    private readonly SceneRenderer renderer = new(scene);
    private volatile bool unplugged;
    private long next, allocatedAtReturn;

    /// <summary>What the reading thread has allocated between reads, so not in drawing the frames.</summary>
    public long BytesAllocatedByReader { get; private set; }

    public void Unplug() => unplugged = true;

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        BytesAllocatedByReader += GC.GetAllocatedBytesForCurrentThread() - allocatedAtReturn;
        beforeFrame?.Invoke(next);
        if (next == scene.Frames)
            WaitForTheEnd(cancellation);
        if (unplugged)
            throw new CaptureException("The camera was unplugged.");
        time = renderer.TimeOf(next);
        frame = next < scene.Frames ? renderer.Render(next) : default;
        allocatedAtReturn = GC.GetAllocatedBytesForCurrentThread();
        return next++ < scene.Frames;
    }

    public void Dispose()
    {
    }

    // Apart from TryRead, which would otherwise allocate the closure at every frame.
    private void WaitForTheEnd(CancellationToken cancellation) =>
        Waiting.Until(() => unplugged || cancellation.IsCancellationRequested);
}
