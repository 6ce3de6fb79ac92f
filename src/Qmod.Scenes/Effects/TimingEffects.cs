namespace Qmod.Scenes;

/// <summary>After each <paramref name="Every"/> frames, <paramref name="Count"/> are lost. Timestamps show the gap.</summary>
internal sealed record DroppedFrames(int Every = 20, int Count = 3) : Effect
{
    internal override long TickDelivered(long frame) => frame + frame / Every * Count;
}

/// <summary>
/// The last <paramref name="Count"/> of each <paramref name="Every"/> frames are copies of the one before them.
/// </summary>
internal sealed record RepeatedFrames(int Every = 6, int Count = 1) : Effect
{
    internal override long TickShown(long tick, double frameRate) => tick - Math.Max(0, tick % Every - (Every - Count - 1));
}

/// <summary>The camera repeats one picture exactly, while its timestamps go on.</summary>
internal sealed record Frozen(double At = 2, double Length = double.PositiveInfinity) : Effect
{
    internal override long TickShown(long tick, double frameRate) =>
        tick >= At * frameRate && tick < (At + Length) * frameRate ? (long)Math.Ceiling(At * frameRate) : tick;
}
