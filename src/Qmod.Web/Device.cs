using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>The service and its files, as the page finds them.</summary>
/// <param name="file">The configuration; null if there is none.</param>
public sealed class Device(ControlClient service, string? file)
{
    private DateTime readVersion = DateTime.MaxValue;
    private ServiceConfiguration? usable;

    public ControlClient Service => service;

    public string? File => file;

    /// <summary>What the service goes by, for a file that is broken from the first.</summary>
    public Func<ServiceConfiguration>? InForce { get; init; }

    public string StorageDirectory => LastUsable.Storage.Directory;

    /// <summary>The system's is read afresh, as it may have been changed.</summary>
    public TimeZoneInfo FindTimeZone()
    {
        TimeZoneInfo.ClearCachedData();
        return LastUsable.TimeZone;
    }

    /// <summary>While the file is half edited, the service goes on with the old one, and so does this.</summary>
    private ServiceConfiguration LastUsable
    {
        get
        {
            DateTime version = file is null ? default : System.IO.File.GetLastWriteTimeUtc(file);
            try
            {
                if (version != readVersion)
                    (usable, readVersion) = (Configuration(), version);
            }
            catch (ConfigurationException) when (usable is not null || InForce is not null)
            {
                (usable, readVersion) = (usable ?? InForce!(), version);
            }

            return usable!;
        }
    }

    private ServiceConfiguration Configuration() => file is null ? new ServiceConfiguration() : ConfigurationLoader.Load(file);
}
