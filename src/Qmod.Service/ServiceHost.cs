using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Runs the service as a daemon: from a file that can be loaded again, and with a control socket.</summary>
public sealed class ServiceHost(Func<ServiceConfiguration> load, ServiceOptions options, ServiceLog log) : IDisposable
{
    // Requests that arrive during a reload make one more.
    private readonly Channel<Action> reloads =
        Channel.CreateBounded<Action>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly Lock gate = new();
    private DetectionService? service;
    private ControlServer? server;

    public void Run(CancellationToken cancellation)
    {
        try
        {
            lock (gate)
            {
                ServiceConfiguration configuration = Load();
                service = new DetectionService(configuration, options, log);
                log.Info($"Started with {Describe(configuration)}.");
                Serve(configuration, service);
            }

            reloads.Serve("reload", exception => log.Error($"Reloading failed. {Failure.Describe(exception)}"));
            service.Run(cancellation);
        }
        finally
        {
            service?.Dispose();
            lock (gate)
            {
                service = null;
                StopServing();
            }
        }

        log.Info("Stopped.");
    }

    /// <summary>Returns at once.</summary>
    public void RequestReload() => reloads.Writer.TryWrite(() => Reload());

    public void Dispose() => reloads.Writer.TryComplete();

    private ServiceConfiguration Load()
    {
        ServiceConfiguration configuration = load();
        return configuration with { Socket = configuration.Socket ?? ControlSocket.ForService };
    }

    /// <returns>Why the old configuration is kept, if it is.</returns>
    private string? Reload()
    {
        lock (gate)
        {
            if (service is null)
                return "The service is stopping.";
            options.Systemd?.Reloading(options.Clock.Now());
            try
            {
                ServiceConfiguration configuration = Load();
                service.Reload(configuration);
                Serve(configuration, service);
                log.Notice($"Reloaded {Describe(configuration)}.");
                return null;
            }
            catch (Exception exception) when (exception is ExplainedException or StorageInUseException)
            {
                log.Error($"Keeping the old configuration. {exception.Message}");
                return exception.Message;
            }
            finally
            {
                options.Systemd?.Ready();
            }
        }
    }

    private void Serve(ServiceConfiguration configuration, DetectionService running)
    {
        string path = configuration.Socket!;
        try
        {
            if (!FileIdentity.AreSame(server?.Path, path) || !File.Exists(path))
            {
                StopServing();
                server = new ControlServer(path, running, Reload);
            }
        }
        catch (Exception exception) when (exception is IOException or ControlException)
        {
            log.Warning(
                $"'qmod status' and the like cannot reach this service. {exception.Message} Set service.socket to another path.");
        }

        NoteDrivenLines(configuration.Outputs);
    }

    private void StopServing()
    {
        NoteDrivenLines([]);
        server?.Dispose();
        server = null;
    }

    private void NoteDrivenLines(IReadOnlyList<OutputSettings> outputs)
    {
        try
        {
            if (server is not null)
                DrivenLines.Write(server.Path, outputs);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            log.Warning($"After a crash, 'qmod outputs off' will have only the configuration file to go by. {exception.Message}");
        }
    }

    private static string Describe(ServiceConfiguration configuration) =>
        $"{configuration.File ?? "the default settings"} (outputs: {configuration.Outputs.Count})";
}
