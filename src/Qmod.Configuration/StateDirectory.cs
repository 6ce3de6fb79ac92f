using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Where a service keeps its own state, and how other commands find it.</summary>
/// <remarks>The methods take the file that was named with --config, if any.</remarks>
public static class StateDirectory
{
    private const string SystemPath = "/var/lib/qmod", Cameras = "cameras.json";

    /// <summary>The one that systemd gives, or else the user's own.</summary>
    public static string Own => Folder("STATE_DIRECTORY") ?? Path.Combine(
        Folder("XDG_STATE_HOME") ?? Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify),
            ".local/state"),
        "qmod");

    public static ConfigurationSource SourceForService(string? named, ServiceLog log) => new(named, LastGood(Own, named))
    {
        CameraMemory = new CameraMemory(StateFile.For(Own, Cameras, named), log.Warning),
    };

    /// <summary>What a service that started now would run on: the file, or else its last good configuration.</summary>
    /// <exception cref="ConfigurationException">There is neither.</exception>
    public static ServiceConfiguration LoadOrRecover(string? named)
    {
        LastGoodConfiguration own = LastGood(Own, named), installed = LastGood(SystemPath, Installed(named));
        bool isInstalled = installed.Exists && (Environment.IsPrivilegedProcess || !own.Exists);
        return new ConfigurationSource(named, isInstalled ? installed : own).LoadOrRecover(out _);
    }

    /// <summary>For a command that opens the camera itself, which must trust no other than the service does.</summary>
    public static ServiceConfiguration LoadForCamera(string? named)
    {
        ServiceConfiguration configuration = ConfigurationLoader.LoadOrFind(named);
        CameraMemory memory = new(
            StateFile.For(Own, Cameras, named), warn: _ => { }, StateFile.For(SystemPath, Cameras, Installed(named)));
        return configuration with { Camera = configuration.Camera with { Memory = memory } };
    }

    /// <summary>The installed service is given no --config, though a command may name its file.</summary>
    private static string? Installed(string? named) =>
        string.IsNullOrEmpty(named) || ConfigurationLoader.SearchPath.Contains(Path.GetFullPath(named)) ? null : named;

    // The installed service's group may read the configuration itself, and needs the copy to find the socket.
    private static LastGoodConfiguration LastGood(string folder, string? named) => new(
        StateFile.For(folder, "last-good", named),
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
            | (folder == SystemPath ? UnixFileMode.GroupRead | UnixFileMode.GroupExecute : 0));

    private static string? Folder(string variable) =>
        Environment.GetEnvironmentVariable(variable)?.Split(':')[0] is ['/', ..] path ? path : null;
}
