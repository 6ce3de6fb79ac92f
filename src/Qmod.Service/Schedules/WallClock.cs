using System.Globalization;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The time of day, once there is reason to believe it, and the one time zone. Safe from any thread.</summary>
/// <remarks>
/// A Pi without a clock battery starts at the time at which it was switched off, which looks right and is not. The kernel's own
/// word on that is closed to the service by its sandbox.
/// </remarks>
/// <param name="root">The folder that holds <c>etc</c>, <c>run</c> and <c>sys</c>.</param>
internal sealed class WallClock(TimeProvider clock, string root)
{
    private static readonly TimeSpan LeastStep = TimeSpan.FromMinutes(1), Recheck = TimeSpan.FromSeconds(2);

    private readonly DateTimeOffset bootedAt = clock.GetUtcNow() - clock.Now();
    private readonly string zoneFile = Path.Combine(root, "etc/localtime");
    private (FileIdentity? File, DateTime Changed) zoneSeen;
    private TimeSpan recheckAt, zoneRecheckAt;
    private bool isBelieved;

    /// <summary>The configuration's; null for the system's.</summary>
    public TimeZoneInfo? NamedZone { get; set; }

    public TimeZoneInfo Zone => NamedZone ?? clock.LocalTimeZone;

    /// <summary>Null while the clock is not set.</summary>
    public DateTimeOffset? Now
    {
        get
        {
            (DateTimeOffset wall, TimeSpan uptime) = (clock.GetUtcNow(), clock.Now());
            if (wall < EventRecord.EarliestRealTime)
                return null;
            if (!isBelieved && uptime >= recheckAt)
            {
                recheckAt = uptime + Recheck;
                isBelieved = (wall - uptime - bootedAt).Duration() > LeastStep || !AwaitsNetworkTime() || HasBatteryClock();
            }

            return isBelieved ? wall : null;
        }
    }

    public DateTimeOffset ToLocal(DateTimeOffset moment) => moment.In(Zone);

    /// <summary>Call often, from one thread. The runtime would otherwise keep the system's first zone for good.</summary>
    public void FollowSystemZone()
    {
        if (clock.Now() < zoneRecheckAt)
            return;
        zoneRecheckAt = clock.Now() + Recheck;
        (FileIdentity?, DateTime) present = (FileIdentity.Of(zoneFile), File.GetLastWriteTimeUtc(zoneFile));
        if (present != zoneSeen)
            TimeZoneInfo.ClearCachedData();
        zoneSeen = present;
    }

    private bool AwaitsNetworkTime()
    {
        string folder = Path.Combine(root, "run/systemd/timesync");
        return Directory.Exists(folder) && !File.Exists(Path.Combine(folder, "synchronized"));
    }

    // A Pi 5 has a clock even without the battery, and it then starts in 1970.
    private bool HasBatteryClock()
    {
        try
        {
            string seconds = File.ReadAllText(Path.Combine(root, "sys/class/rtc/rtc0/since_epoch"));
            return long.TryParse(seconds, CultureInfo.InvariantCulture, out long shown)
                && Math.Abs(shown - clock.GetUtcNow().ToUnixTimeSeconds()) < LeastStep.TotalSeconds;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
