using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Runs the service as a daemon: from a file that can be loaded again, and with a control socket.</summary>
public sealed class ServiceHost(IConfigurationSource source, ServiceOptions options, ServiceLog log) : IDisposable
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
                ServiceConfiguration configuration = WithSocket(source.LoadOrRecover(out string? problem));
                service = new DetectionService(configuration, options, log);
                if (problem is not null)
                    log.Error($"Using the last good configuration. {problem}");
                service.ReportConfiguration(problem);
                log.Info($"Started with {Describe(configuration)}.");
                Serve(configuration, service);
                KeepAsGood();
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

    private static ServiceConfiguration WithSocket(ServiceConfiguration configuration) =>
        configuration with { Socket = configuration.Socket ?? ControlSocket.ForService };

    private void KeepAsGood()
    {
        try
        {
            source.KeepAsGood();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            log.Warning($"This configuration is not kept, for a start at which the file is broken. {exception.Message}");
        }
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
                ServiceConfiguration configuration = WithSocket(source.Load());
                service.Reload(configuration);
                service.ReportConfiguration(null);
                Serve(configuration, service);
                KeepAsGood();
                log.Notice($"Reloaded {Describe(configuration)}.");
                return null;
            }
            catch (Exception exception) when (exception is ExplainedException or StorageInUseException)
            {
                service.ReportConfiguration(exception.Message);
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
