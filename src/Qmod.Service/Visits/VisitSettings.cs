using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The <c>[visits]</c> and <c>[classifier]</c> sections.</summary>
public sealed record VisitSettings
{
    /// <summary>A visit ends once nothing of it has moved for this long.</summary>
    public TimeSpan Pause { get; init; } = VisitReader.UsualPause;

    public bool Classifies { get; init; } = true;
}
