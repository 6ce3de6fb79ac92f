using System.CommandLine;
using System.Runtime.InteropServices;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        Option<string?> config = CommonOptions.Config();
        Command command = new("run", "Run the live service: watch the camera, drive the outputs and save events. SIGHUP reloads.")
        {
            config,
        };
        command.SetAction(parsed => Run(parsed.GetValue(config), parsed.InvocationConfiguration.Error));
        return command.WithExamples("qmod run", "qmod run --config ./qmod.toml");
    }

    private static int Run(string? file, TextWriter error)
    {
        NativeHeap.ReturnLargeBlocks();
        using ServiceLog log = ServiceLog.ForStandardError(error);
        using SystemdNotifier? systemd = SystemdNotifier.FromEnvironment();
        using StopSignals stop = new(drivesOutputs: true);
        ServiceOptions options = new() { Systemd = systemd, ArmFile = ArmFile.For(StateDirectory(), file) };
        using ServiceHost host = new(() => ConfigurationLoader.LoadOrFind(file), options, log);
        using PosixSignalRegistration hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            host.RequestReload();
        });
        host.Run(stop.Token);
        return CommandLine.Done;
    }

    /// <summary>The one that systemd gives, or else the user's own.</summary>
    private static string StateDirectory()
    {
        static string? Folder(string variable) =>
            Environment.GetEnvironmentVariable(variable)?.Split(':')[0] is ['/', ..] path ? path : null;
        string home =
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify);
        return Folder("STATE_DIRECTORY") ?? Path.Combine(Folder("XDG_STATE_HOME") ?? Path.Combine(home, ".local/state"), "qmod");
    }
}
