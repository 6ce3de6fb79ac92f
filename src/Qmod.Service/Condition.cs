namespace Qmod.Service;

/// <summary>An object or an input whose event is open.</summary>
/// <param name="Id">It is never used again while the service runs.</param>
/// <param name="Traits">With the zones that it is in now.</param>
/// <param name="Entries">Each zone that it has come into, as often as it has.</param>
internal sealed record Mover(long Id, Traits Traits, IReadOnlyList<string> Entries);

/// <summary>What the outputs, the status and the listeners all follow.</summary>
internal sealed record Condition(bool Armed, IReadOnlyList<Mover> Movers, IReadOnlyList<Fault> Faults)
{
    public static Condition Initial { get; } = new(Armed: false, Movers: [], Faults: []);

    /// <summary>The zones that have motion; null when there is none anywhere.</summary>
    public IReadOnlyList<string>? Motion =>
        Movers.Count == 0 ? null : [.. Movers.SelectMany(mover => mover.Traits.Zones).Distinct()];

    public bool IsCameraLost => Faults.Any(fault => fault.Kind == FaultKind.Camera);
}
