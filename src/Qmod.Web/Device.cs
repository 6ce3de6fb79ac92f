using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>The service and its files, as the page finds them.</summary>
/// <param name="file">The configuration; null if there is none.</param>
public sealed class Device(ControlClient service, string? file)
{
    private DateTime readVersion = DateTime.MaxValue;
    private string? directory;

    public ControlClient Service => service;

    public string? File => file;

    /// <summary>While the file is half edited, the service goes on with the old one, and so does this.</summary>
    public string StorageDirectory
    {
        get
        {
            DateTime version = file is null ? default : System.IO.File.GetLastWriteTimeUtc(file);
            try
            {
                if (version != readVersion)
                    (directory, readVersion) = (Configuration().Storage.Directory, version);
            }
            catch (ConfigurationException) when (directory is not null)
            {
                readVersion = version;
            }

            return directory!;
        }
    }

    private ServiceConfiguration Configuration() => file is null ? new ServiceConfiguration() : ConfigurationLoader.Load(file);
}
