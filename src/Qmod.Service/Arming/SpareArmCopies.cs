using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// The copies of the arm state that do not depend on the events' disk. One is beside the control socket, and outlasts a restart.
/// The other is in the state directory, and outlasts a reboot. Safe from any thread.
/// </summary>
internal sealed class SpareArmCopies(ServiceOptions options, ServiceLog log)
{
    private readonly QuietLog failures = new(log.Warning, options.Clock);
    private readonly Lock writing = new();
    private readonly Dictionary<string, ArmChoice> written = [];

    public IEnumerable<ArmChoice?> Read(ServiceConfiguration configuration) =>
        Paths(configuration).Select(path => ArmFiles.Read(path, Owner(configuration)));

    /// <param name="latest">Asked only once no other thread is writing, so that an older choice never lands last.</param>
    public void Write(ServiceConfiguration configuration, Func<ArmChoice?> latest)
    {
        lock (writing)
        {
            if (latest() is not { } choice)
                return;
            foreach (string path in Paths(configuration).Where(path => written.GetValueOrDefault(path) != choice))
            {
                try
                {
                    if (ArmFiles.Read(path, Owner(configuration)) != choice)
                        ArmFiles.Write(path, choice, Owner(configuration));
                    written[path] = choice;
                }
                catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
                {
                    failures.Note($"A spare copy of the arm state could not be written. {exception.Message}");
                }
            }
        }
    }

    /// <summary>Two services may have been given one socket or one state directory, and must not disarm each other.</summary>
    private static string? Owner(ServiceConfiguration configuration) =>
        configuration.File is { } file ? Path.GetFullPath(file) : null;

    private IEnumerable<string> Paths(ServiceConfiguration configuration)
    {
        if (configuration.Socket is { } socket && Directory.Exists(Path.GetDirectoryName(socket)))
            yield return $"{socket}.arm";
        if (options.StateDirectory is { } folder && configuration.Storage.SaveEvents
            && !FileIdentity.AreSame(folder, configuration.Storage.Directory))
        {
            yield return Path.Combine(folder, $"{Path.GetFileName(configuration.File ?? "qmod")}.arm");
        }
    }
}
