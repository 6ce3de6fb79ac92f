using System.CommandLine;
using System.Diagnostics;
using System.Net;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Storage;
using Qmod.Web;

namespace Qmod.Edge.Commands;

/// <summary>Turns the packaged unit of the page on and off.</summary>
internal static class WebUnitCommands
{
    private const string Unit = "qmod-web.service";

    private static string SettingsFile => Board.Local.PageSettingsFile;

    public static Command CreateEnable()
    {
        Command command = new("enable", "Set a password, and serve the page now and after each boot. Earlier options stay.");
        WebOptions options = new(command, "Default: 0.0.0.0, which is every network.");
        CommonOptions.RefuseBefore(command);
        command.SetAction(parsed => parsed.InvocationConfiguration.Output.WriteLine(Enable(parsed, options)));
        return command.WithExamples(
            "sudo qmod web enable", "sudo qmod web enable --certificate /etc/qmod/page.pem --key /etc/qmod/page.key");
    }

    public static Command CreateDisable()
    {
        Command command = new("disable", "Stop the page that 'enable' has started, and forget its password and options.");
        CommonOptions.RefuseBefore(command);
        command.SetAction(parsed =>
        {
            RequireRights();
            Run("systemctl", "--quiet", "disable", "--now", Unit);
            File.Delete(SettingsFile);
            parsed.InvocationConfiguration.Output.WriteLine("The page is off.");
        });
        return command.WithExamples("sudo qmod web disable");
    }

    private static string Enable(ParseResult parsed, WebOptions options)
    {
        RequireRights();

        // A new password must not turn HTTPS off, or open the page to more networks.
        WebSettings before =
            File.Exists(SettingsFile) ? WebSettings.Read(SettingsFile) : WebSettings.Default with { Listen = $"{IPAddress.Any}" };
        WebSettings settings = options.Read(parsed, before);
        if (settings.Port == 0)
            throw new UsageException("The page needs a port that stays the same, so --port cannot be 0.");
        if (settings.Certificate is not null)
            _ = new TlsLayer(settings.Certificate, settings.Key);
        if (!options.HasPassword(parsed))
            settings = settings with { Password = AskPassword(before.Password) };
        settings.Write(SettingsFile);
        Run("systemctl", "--quiet", "enable", Unit);
        Run("systemctl", "restart", Unit);
        return $"The page is on, and starts at each boot.\n\n{WebDirections.For(settings, token: null)}";
    }

    private static void RequireRights()
    {
        string folder = Path.GetDirectoryName(SettingsFile)!;
        try
        {
            Disk.RequireWritable(folder);
        }
        catch (IOException error)
        {
            throw new CommandFailedException($"Cannot write in {folder}: {error.Message} Use sudo.", error);
        }
    }

    private static PasswordHash AskPassword(PasswordHash? known)
    {
        if (Console.IsInputRedirected)
            throw new UsageException("There is no terminal to ask for the password. Give --password-file.");
        static string Ask(string prompt) => Run("systemd-ask-password", "--timeout=0", prompt).TrimEnd('\n');
        string password = Ask("Password for the page:");
        PasswordHash hash = WebOptions.Hash(password, "That", known);
        return hash == known || Ask("The same again:") == password
            ? hash
            : throw new UsageException("The two passwords differ. Nothing has changed.");
    }

    /// <returns>What it has printed. Its complaints go straight to the user.</returns>
    private static string Run(string program, params string[] arguments)
    {
        string path = ProgramPath.Find(program)
            ?? throw new CommandFailedException($"{program} is missing. Without systemd, start 'qmod web' some other way.");
        using Process process = Process.Start(new ProcessStartInfo(path, arguments) { RedirectStandardOutput = true })!;
        string printed = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? printed
            : throw new CommandFailedException($"{program} has failed. 'journalctl -u qmod-web' may say why.");
    }
}
