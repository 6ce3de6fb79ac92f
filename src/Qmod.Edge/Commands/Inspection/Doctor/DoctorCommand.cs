using System.CommandLine;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Outputs.Hardware;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

internal static class DoctorCommand
{
    public static Command Create()
    {
        Option<bool> json = CommonOptions.Json();
        Option<string?> bundle = new("--bundle")
        {
            Description = "Also write a text file for a bug report: versions, these checks, a bench, the settings and the log. "
                + "It holds no secret and no picture.",
            HelpName = "FILE",
        };
        Command command = new(
            "doctor", "Check the board, cameras, GPIO, permissions, disk and integrations. Exits 1 if there is a problem.")
        {
            json,
            bundle,
        };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            string? bundlePath = parsed.PathOf(bundle);
            if (bundlePath is not null)
                OutputFile.Bundle.Check(bundlePath);
            FindingPrinter printer = new(parsed.InvocationConfiguration.Output, parsed.GetValue(json));
            SystemFiles system = new("/");
            printer.Print(BoardChecks.Run(system));
            printer.Print(HeatAndPowerChecks.Run(system));
            IReadOnlyList<BoardCamera> cameras = locator.Cameras(parsed, despiteNamedFile: true);
            Examined[] examined = [.. cameras.Select(camera => Examine(camera, cameras.Count > 1, system, printer))];
            printer.Camera = null;
            printer.Print(SharingChecks.Run(examined, Board.Local.MisnamedFiles));
            if (bundlePath is not null)
            {
                OutputFile.Bundle.Write(bundlePath, Bundle.Write(system, printer.Transcript, examined));
                printer.Print([Finding.Ok("bundle", $"wrote {bundlePath}; read it before you send it")]);
            }

            return printer.Close();
        });
        return command.WithExamples(
            "sudo qmod doctor", "sudo qmod doctor --bundle report.txt", "qmod doctor --camera garden",
            "qmod doctor --json | jq 'select(.remedy)'");
    }

    private static Examined Examine(BoardCamera camera, bool isOneOfSeveral, SystemFiles system, FindingPrinter printer)
    {
        printer.Camera = isOneOfSeveral ? camera.Name : null;
        Finding[] service = CheckService(camera.Service, out ServiceStatus? status, out bool isStopped);

        // Its file is always there, and would have it try a camera that another has. Any other's is there to be used.
        if (isOneOfSeveral && camera.Name == ServiceConfiguration.MainCamera && isStopped && !camera.IsEnabled)
        {
            printer.Print([Finding.Ok("service", "switched off")]);
            return new Examined(camera, null, status, isStopped);
        }

        printer.Print(CheckConfiguration(camera, out ServiceConfiguration? configuration));
        printer.Print(service);
        printer.Print(IntegrationChecks.Run(configuration, status));
        if (status is null && configuration?.Copy is { } copy)
            printer.Print([CopyChecks.Check(copy, Account.OfService(system), new ServiceOptions().Rclone)]);
        printer.Print(CheckHardware(system, configuration, status, isStopped));
        return new Examined(camera, configuration, status, isStopped);
    }

    // A broken file must not hide what is plugged in, but nothing is judged against settings that were not meant.
    private static IEnumerable<Finding> CheckHardware(
        SystemFiles system, ServiceConfiguration? configuration, ServiceStatus? status, bool isStopped)
    {
        IReadOnlyList<VideoNode> nodes = CameraSurvey.ListNodes(configuration?.Camera ?? new CameraSettings());
        IReadOnlyList<GpioChip> chips = GpioChips.List();
        if (configuration is null)
            return CameraChecks.Describe(nodes).Concat(GpioChecks.Describe(chips));

        Account account = Account.OfService(system);
        return CameraChecks.Describe(nodes)
            .Concat(CameraChecks.CheckSource(configuration.Camera, nodes, status, mayOpen: isStopped))
            .Concat(GpioChecks.Describe(chips))
            .Concat(GpioChecks.CheckLines(configuration))
            .Concat(PermissionChecks.Run(account, configuration, nodes))
            .Concat(DiskChecks.Run(configuration.Storage));
    }

    private static Finding[] CheckConfiguration(BoardCamera camera, out ServiceConfiguration? configuration)
    {
        const string Topic = "config";
        try
        {
            configuration = StateDirectory.LoadForCamera(camera.NamedFile);
            return
            [
                Finding.Ok(Topic, configuration.File ?? "no file; the defaults apply"),
                .. configuration.Warnings.Select(
                    warning => Finding.FromError(Topic, $"{warning}", "Edit that line.", Severity.Warning)),
            ];
        }
        catch (ConfigurationException error)
        {
            configuration = null;
            return [.. error.Problems.Select(
                problem => Finding.FromError(Topic, $"{problem}", "Correct the file, then run: qmod config check"))];
        }
    }

    private static Finding[] CheckService(ControlClient client, out ServiceStatus? status, out bool isStopped)
    {
        const string Topic = "service";
        string journal = $"See: journalctl -u {client.Unit}";
        (status, isStopped) = (null, false);
        try
        {
            isStopped = !client.IsServiceRunning;
            if (isStopped)
            {
                return [Finding.Warning(
                    Topic, "not running", $"To start it now and at every boot: sudo systemctl enable --now {client.Unit}")];
            }

            status = client.Send(new ControlRequest(ControlAction.Status));
            return
            [
                status.Armed
                    ? Finding.Ok(Topic, "running and armed")
                    : status.NextArmChange is not null ? Finding.Ok(Topic, $"running, and disarmed{StatusText.Until(status)}")
                    : Finding.Warning(Topic, "running, but disarmed", "Run: qmod arm"),
                .. status.ClockSet == false
                    ? [Finding.Warning(Topic, "the clock is not set, so all hours count as on", "See: timedatectl")]
                    : Array.Empty<Finding>(),

                // An integration's problem is listed under its own topic.
                .. status.Faults.Where(fault => fault.Kind != FaultKind.Integration)
                    .Select(fault => Finding.FromError(Topic, fault.Message, journal)),
            ];
        }
        catch (ControlException error)
        {
            return [Finding.FromError(Topic, error.Message, journal, Severity.Warning)];
        }
    }
}
