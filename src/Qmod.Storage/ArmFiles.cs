using System.Text.Json;

namespace Qmod.Storage;

/// <summary>The arm state that a user chose.</summary>
/// <param name="Stamp">
/// Of two copies, the higher is the later. It is the time in milliseconds, raised if need be above every stamp seen.
/// </param>
/// <param name="Timer">Ends a spell of being disarmed.</param>
/// <param name="YieldsToSchedule">Once armed, a schedule decides at once, and not only from its next change.</param>
public sealed record ArmChoice(bool Armed, long Stamp, ArmTimer? Timer = null, bool YieldsToSchedule = false);

/// <param name="Seconds">Its whole length, which bounds it if the clock is wrong after a restart.</param>
public sealed record ArmTimer(DateTimeOffset Until, double Seconds)
{
    public const double LongestSeconds = 366 * 86400;
}

/// <param name="Configuration">The file of the service that wrote it, where several might.</param>
internal sealed record ArmRecord(
    int Version, bool Armed, long Stamp, string? Configuration = null, ArmTimer? Timer = null, bool YieldsToSchedule = false);

/// <summary>Keeps an <see cref="ArmChoice"/> on disk. docs/events.md gives the format.</summary>
public static class ArmFiles
{
    private const string MarkerName = "qmod-disarmed", RecordName = "qmod-arm.json";
    private const int Version = 1, LargestRecord = 16 * 1024;

    public static bool HasMarker(string folder) => File.Exists(Path.Combine(folder, MarkerName));

    public static void SetMarker(string folder, bool present)
    {
        if (present == HasMarker(folder))
            return;
        if (present)
            Disk.WriteSynced(Path.Combine(folder, MarkerName), []);
        else
            File.Delete(Path.Combine(folder, MarkerName));
        Disk.SyncFolder(folder);
    }

    /// <summary>The marker is written first, and alone by earlier releases. Where the two differ, it is the later.</summary>
    public static ArmChoice? ReadFolder(string folder)
    {
        bool armed = !HasMarker(folder);
        return Read(Path.Combine(folder, RecordName), configuration: null) is { } recorded
            ? armed == recorded.Armed ? recorded : new ArmChoice(armed, recorded.Stamp + 1)
            : armed ? null : new ArmChoice(armed, Stamp: 0);
    }

    public static void WriteFolder(string folder, ArmChoice choice)
    {
        SetMarker(folder, !choice.Armed);
        Write(Path.Combine(folder, RecordName), choice, configuration: null);
    }

    /// <returns>Null if it is missing or damaged, or is that of a service with another configuration file.</returns>
    public static ArmChoice? Read(string path, string? configuration)
    {
        try
        {
            ArmRecord? record = new FileInfo(path) is { Exists: true, Length: > 0 and <= LargestRecord }
                ? JsonSerializer.Deserialize(File.ReadAllBytes(path), EventJson.Default.ArmRecord)
                : null;
            return record is { Version: Version, Stamp: >= 0 and < long.MaxValue / 2 }
                && record.Timer is null or { Seconds: > 0 and <= ArmTimer.LongestSeconds, Until.Year: > 1900 and < 9000 }
                && FileIdentity.AreSame(record.Configuration, configuration)
                    ? new ArmChoice(record.Armed, record.Stamp, record.Timer, record.YieldsToSchedule)
                    : null;
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or JsonException or ArgumentException)
        {
            return null;
        }
    }

    public static void Write(string path, ArmChoice choice, string? configuration) => Disk.Replace(
        path,
        JsonSerializer.SerializeToUtf8Bytes(
            new ArmRecord(Version, choice.Armed, choice.Stamp, configuration, choice.Timer, choice.YieldsToSchedule),
            EventJson.Default.ArmRecord));
}
