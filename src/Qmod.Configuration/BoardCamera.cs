using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>One camera's service and files, as other programs find them. It reads its configuration at most once.</summary>
/// <param name="namedFile">Null for the first on <see cref="ConfigurationLoader.SearchPath"/>.</param>
/// <param name="socket">Null for the configured one.</param>
public sealed class BoardCamera(string? namedFile, string? socket = null)
{
    private readonly CameraInstance? instance = CameraInstance.Of(namedFile);
    private readonly Lazy<ServiceConfiguration> inForce = new(() => StateDirectory.LoadOrRecover(namedFile));

    public string Name => instance?.Name ?? ServiceConfiguration.MainCamera;

    public string Unit => instance?.Unit ?? "qmod";

    /// <summary>What its service is given as --config, if anything.</summary>
    public string? NamedFile => namedFile;

    /// <summary>Whether or not it is usable; null if there is none.</summary>
    public string? File => namedFile ?? ConfigurationLoader.Find(ConfigurationLoader.SearchPath);

    /// <summary>Whether it starts at boot.</summary>
    public bool IsEnabled => System.IO.File.Exists($"{Root}/etc/systemd/system/multi-user.target.wants/{Unit}.service");

    /// <summary>What the service goes by, which is the last good one while the file is broken.</summary>
    /// <exception cref="ConfigurationException">There is neither.</exception>
    public ServiceConfiguration Configuration => inForce.Value;

    /// <inheritdoc cref="Configuration" path="/exception"/>
    public string StoreDirectory => Configuration.Storage.Directory;

    public string Socket
    {
        get
        {
            try
            {
                return socket ?? Configuration.Socket ?? ControlSocket.ForClient;
            }
            catch (ConfigurationException)
            {
                // The service keeps running on its old configuration while the file is half edited.
                return instance?.Socket ?? ControlSocket.ForClient;
            }
        }
    }

    public ControlClient Service => new(Socket) { Unit = Unit };

    internal string Root { get; init; } = "";

    /// <summary>It neither runs nor starts at boot, so its silence is no fault.</summary>
    /// <exception cref="ControlException">This user may not ask.</exception>
    public bool IsSwitchedOff() => !IsEnabled && !Service.IsServiceRunning;
}
