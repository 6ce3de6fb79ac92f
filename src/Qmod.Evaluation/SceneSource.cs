using Qmod.Capture;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>Plays a generated scene as fast as it is read.</summary>
public sealed class SceneSource(Scene scene) : IFrameSource
{
    private long next;

    public SceneRenderer Renderer { get; } = new(scene);

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        bool more = next < scene.Frames && !cancellation.IsCancellationRequested;
        time = Renderer.TimeOf(next);
        frame = more ? Renderer.Render(next++) : default;
        return more;
    }

    public void Dispose()
    {
    }
}
