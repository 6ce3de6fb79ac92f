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
        ServiceOptions options = new()
        {
            Systemd = systemd,
            SharesDisk = () => Board.Local.HasSeveralCameras,
            ArmFile = StateFile.For(StateDirectory.Own, "arm.json", file),
            OutboxDirectory = StateFile.For(StateDirectory.Own, "outbox", file),
        };
        using ServiceHost host = new(StateDirectory.SourceForService(file, log), options, log);
        using PosixSignalRegistration hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            host.RequestReload();
        });
        host.Run(stop.Token);
        return CommandLine.Done;
    }
}
