using System.Runtime.CompilerServices;

namespace Qmod.Detection;

/// <summary>A value for each of the last frames, the newest first. A change time is sought no further back.</summary>
[InlineArray(Length)]
internal struct RecentValues
{
    public const int Length = FrameWindow.DefaultLength - 1;

    private float newest;

    public void Push(float value)
    {
        Span<float> values = this;
        values[..^1].CopyTo(values[1..]);
        values[0] = value;
    }
}
