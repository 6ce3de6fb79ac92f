namespace Qmod.Storage;

public sealed record StorageSettings
{
    public const int MostLaterMasks = 999;

    public string Directory { get; init; } = "/var/lib/qmod";

    /// <summary>When false, nothing at all is written to <see cref="Directory"/>.</summary>
    public bool SaveEvents { get; init; } = true;

    /// <summary>Visits are removed to stay within this. Those that are marked to keep do not count.</summary>
    public long MaximumBytes { get; init; } = 1_000_000_000;

    /// <summary>Visits are removed to keep this much of the disk free.</summary>
    public long MinimumFreeBytes { get; init; } = 100_000_000;

    /// <summary>Whether other cameras save events too, so that this store must leave them room.</summary>
    public bool SharesDisk { get; init; }

    /// <summary>Events older than this are removed. Zero keeps them.</summary>
    public TimeSpan MaximumAge { get; init; }

    /// <summary>Without zones no new visit can be in one, so old ones that were must not outlast them all.</summary>
    public bool HasZones { get; init; }

    /// <summary>Stands for the place to which visits are copied; null if they are not. Those not yet there go last.</summary>
    public string? CopyDestination { get; init; }

    /// <summary>The most masks that an event keeps after its first.</summary>
    public int LaterMasks { get; init; } = 10;

    public TimeSpan MaskInterval { get; init; } = TimeSpan.FromSeconds(1);
}
