using System.Collections.Immutable;

namespace Qmod.Service.Tests;

/// <param name="IsMoving">One that has stopped or left is still listed by the detector, until it vanishes.</param>
internal sealed record Visitor(int Id, string? Zone, bool IsMoving)
{
    /// <summary>What the classifier makes of it; null for nothing.</summary>
    public string? Class { get; init; }

    /// <summary>Its evidence goes far beyond the threshold.</summary>
    public bool IsEvident { get; init; }

    /// <summary>Which column of 64 pixels it is in. The classifier tells visitors apart by that.</summary>
    public int Place { get; init; }
}

/// <summary>Everything outside the service: what the camera would show, the hardware, and the configuration file.</summary>
internal sealed record World
{
    private const int MostVisitors = 4;

    public ImmutableList<Visitor> Visitors { get; init; } = [];

    public int LastId { get; init; }

    public bool IsPlugged { get; init; } = true;

    public bool IsCovered { get; init; }

    public bool IsLineBroken { get; init; }

    /// <summary>The one that is mounted, or null.</summary>
    public string? Disk { get; init; } = "first";

    public bool IsDiskFull { get; init; }

    public bool IsListenerStalled { get; init; }

    /// <summary>Each edit is undone by making it again.</summary>
    public ImmutableHashSet<Edit> Edits { get; init; } = [];

    /// <summary>The disk that events go to now.</summary>
    public string? Place => Edits.Contains(Edit.Directory) ? "local" : Disk;

    public World After(Step step)
    {
        Visitor? chosen = Visitors.IsEmpty ? null : Visitors[step.Choice % Visitors.Count];
        return step.Act switch
        {
            Act.Appear or Act.AppearDuringReload when Visitors.Count < MostVisitors =>
                this with { Visitors = Visitors.Add(new Visitor(LastId + 1, step.Zone, IsMoving: true)), LastId = LastId + 1 },
            Act.Walk when chosen is not null =>
                this with { Visitors = Visitors.Replace(chosen, chosen with { Zone = step.Zone, IsMoving = true }) },
            Act.StopMoving when chosen is not null =>
                this with { Visitors = Visitors.Replace(chosen, chosen with { IsMoving = false }) },
            Act.Vanish when chosen is not null => this with { Visitors = Visitors.Remove(chosen) },
            Act.Unplug or Act.Plug => this with { IsPlugged = step.Act == Act.Plug },
            Act.Cover => this with { IsCovered = !IsCovered },
            Act.BreakLine => this with { IsLineBroken = !IsLineBroken },
            Act.ChangeDisk => this with { Disk = (step.Choice % 3) switch { 0 => "first", 1 => "second", _ => null } },
            Act.FillDisk => this with { IsDiskFull = !IsDiskFull },
            Act.StallListener => this with { IsListenerStalled = !IsListenerStalled },
            Act.Reload => this with { Edits = Edits.SymmetricExcept([step.Edit]) },
            Act.Restart => this with { IsListenerStalled = false },
            _ => this,
        };
    }
}
