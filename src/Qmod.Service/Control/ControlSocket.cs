namespace Qmod.Service;

/// <summary>Where the control socket is when the configuration does not say.</summary>
public static class ControlSocket
{
    private const string SystemPath = "/run/qmod/qmod.sock";

    /// <summary>A user who runs the service by hand cannot write to /run, but has a runtime folder of their own.</summary>
    private static string? UserPath =>
        !Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("XDG_RUNTIME_DIR") is ['/', ..] folder
            ? Path.Combine(folder, "qmod.sock")
            : null;

    public static string ForService => UserPath ?? SystemPath;

    public static string ForClient => File.Exists(UserPath) ? UserPath : SystemPath;
}
