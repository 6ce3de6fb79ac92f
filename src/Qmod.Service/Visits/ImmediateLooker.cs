using Qmod.Classification;

namespace Qmod.Service;

/// <summary>Looks on the caller's thread, so that a recording gives the same classes on each run.</summary>
public sealed class ImmediateLooker : ILooker
{
    // A recording in which nothing moves never pays for it.
    private Classifier? classifier;
    private Look latest;

    public string? Problem => null;

    public void Begin(Crop crop) => latest = (classifier ??= new Classifier()).Look(crop);

    public bool TryTake(out Look look)
    {
        look = latest;
        return true;
    }

    public void Dispose() => classifier?.Dispose();
}
