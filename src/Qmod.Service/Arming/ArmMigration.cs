using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Finds the last choice among the files of version 1, and then removes them.</summary>
/// <param name="stateDirectory">Where version 1 kept a spare copy.</param>
internal sealed class ArmMigration(ServiceConfiguration configuration, string? stateDirectory)
{
    private readonly string marker = Path.Combine(configuration.Storage.Directory, "qmod-disarmed");
    private readonly string main = Path.Combine(configuration.Storage.Directory, "qmod-arm.json");

    /// <summary>Each names its service's configuration, as two services might share the place.</summary>
    private IEnumerable<(string Path, VersionOne Record)> Spares =>
        from path in new[]
        {
            configuration.Socket is { } socket ? $"{socket}.arm" : null,
            stateDirectory is null ? null : Path.Combine(stateDirectory, $"{Path.GetFileName(configuration.File ?? "qmod")}.arm"),
        }.OfType<string>()
        let record = Read(path)
        where record is not null && FileIdentity.AreSame(record.Configuration, configuration.File)
        select (path, record);

    /// <param name="schedule">The fingerprint of the present one, under which the choice is taken to have been made.</param>
    public ArmChoice? FindChoice(string? schedule) =>
        Spares.Select(spare => spare.Record).Prepend(ReadStore()).OfType<VersionOne>().MaxBy(copy => copy.Stamp) switch
        {
            null or { Armed: true, YieldsToSchedule: true } => null,
            { Armed: false, Timer: var (until, seconds) } pause =>
                new ArmChoice(false, until.AddSeconds(-seconds), schedule, new ArmTimer(seconds, pause.YieldsToSchedule)),
            var copy => new ArmChoice(copy.Armed, DateTimeOffset.FromUnixTimeMilliseconds(copy.Stamp), schedule),
        };

    /// <summary>One that cannot be removed does no harm, as none is read once there is a record.</summary>
    public void RemoveFiles()
    {
        IEnumerable<string> paths = Spares.Select(spare => spare.Path);
        foreach (string path in (configuration.Storage.SaveEvents ? paths.Append(marker).Append(main) : paths).Where(File.Exists))
            Disk.TryDelete(path);
    }

    private static VersionOne? Read(string path) =>
        ArmRecord.ReadJson(path, ArmJson.Default.VersionOne) is { Version: 1, Stamp: >= 0 and < 200_000_000_000_000 } record
        && record.Timer is null or { Seconds: > 0 and <= ArmTimer.LongestSeconds, Until.Year: > 1901 and < 9000 }
            ? record
            : null;

    /// <summary>The marker was written first, and at one time alone. Where the two differ, it is the later.</summary>
    private VersionOne? ReadStore()
    {
        if (!configuration.Storage.SaveEvents)
            return null;
        (bool armed, VersionOne? record) = (!File.Exists(marker), Read(main));
        return armed == (record?.Armed ?? true) ? record : new VersionOne(1, armed, record?.Stamp + 1 ?? 0);
    }

    /// <param name="Stamp">The time in milliseconds. Of two copies, the higher counts.</param>
    internal sealed record VersionOne(
        int Version, bool Armed, long Stamp, string? Configuration = null, Pause? Timer = null, bool YieldsToSchedule = false);

    internal sealed record Pause(DateTimeOffset Until, double Seconds);
}
