using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net.Sockets;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>A real broker on loopback that keeps nothing across a restart.</summary>
internal sealed class Mosquitto : IDisposable
{
    // ./build.sh test unpacks one into its cache, as installing the package would start a broker for the whole system.
    private static readonly string Root = Environment.GetEnvironmentVariable("QMOD_MOSQUITTO") ?? "/";
    private static readonly string Program = Path.Combine(Root, "usr/sbin/mosquitto");

    private readonly string configuration;
    private readonly ConcurrentQueue<string> log = new();
    private Process? process;

    /// <param name="guard">Settings for <see cref="Port"/>. <see cref="OpenPort"/> lets anyone in.</param>
    public Mosquitto(string folder, string guard = "allow_anonymous true")
    {
        Assert.True(File.Exists(Program), "Mosquitto is missing. ./build.sh test fetches it.");
        using Socket first = Loopback.Refuse(out int port), second = Loopback.Refuse(out int openPort);
        (Port, OpenPort, configuration) = (port, openPort, Path.Combine(folder, "mosquitto.conf"));
        File.WriteAllText(configuration, $"""
            user {Environment.UserName}
            per_listener_settings true
            listener {OpenPort} 127.0.0.1
            allow_anonymous true
            listener {Port} 127.0.0.1
            {guard}

            """);
    }

    public int Port { get; }

    public int OpenPort { get; }

    /// <summary>The settings that ask for this user's password.</summary>
    public static string RequirePassword(string folder, string user, string password)
    {
        string file = Path.Combine(folder, "passwords");
        using var tool = Process.Start(Path.Combine(Root, "usr/bin/mosquitto_passwd"), ["-b", "-c", file, user, password]);
        tool.WaitForExit();
        Assert.Equal(0, tool.ExitCode);
        return $"password_file {file}\n";
    }

    public Mosquitto Start()
    {
        log.Clear();
        process = Process.Start(new ProcessStartInfo(Program, ["-c", configuration]) { RedirectStandardError = true })!;
        process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        Waiting.Until(() => process.HasExited
            || log.Any(line => line.EndsWith(" running", StringComparison.Ordinal)), "Mosquitto");
        Assert.False(process.HasExited, string.Join('\n', log));
        return this;
    }

    public void Stop()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    public void Dispose() => Stop();
}
