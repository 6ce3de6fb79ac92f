using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;
using Qmod.Capture;

namespace Qmod.Service;

/// <summary>Runs rclone. Its arguments hold no secret.</summary>
/// <param name="stem">As for <see cref="RcloneConfig.WritableCopy"/>.</param>
public sealed partial class Rclone(CopySettings settings, string? stem, ServiceOptions options)
{
    private const int LongestComplaint = 300, SlowestBytesASecond = 4000;

    /// <summary>rclone notices a dead link by itself. This is for when it hangs.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static readonly string[] Common =
    [
        "--use-json-log", "--log-level=INFO", "--stats=0", "--ask-password=false", "--retries=1", "--low-level-retries=3",
        "--contimeout=15s", "--timeout=60s",
    ];

    // A video may grow meanwhile. Sizes and times at the far end prove nothing: some servers keep no time.
    private static readonly string[] ForCopying =
    [
        "--copy-links", "--local-no-check-updated", "--ignore-times", "--no-traverse", "--transfers=2", "--checkers=2",
        "--buffer-size=0",
    ];

    /// <exception cref="CopyException">It is not installed.</exception>
    public static string Find(string program) => ProgramPath.Find(program)
        ?? throw new CopyException("The copy needs rclone, which is not installed. Run: sudo apt install rclone");

    /// <summary>Makes the device's folder, which shows whether the remote works.</summary>
    internal void Reach(CancellationToken cancellation) =>
        Run(["mkdir", "--", settings.Remote], Patience, isUrgent: true, _ => { }, cancellation);

    /// <param name="isUrgent">If not, it runs at the lowest priority, at which a busy board may leave it waiting.</param>
    /// <param name="arrived">Given each file's path at the remote, also if others fail.</param>
    internal void Copy(CopyBatch batch, bool isUrgent, Action<string> arrived, CancellationToken cancellation)
    {
        TimeSpan slowest = TimeSpan.FromSeconds(batch.Files.Sum(each => each.Stamp.Bytes) / SlowestBytesASecond);
        Run(["copy", .. ForCopying, "--", batch.Folder, settings.Remote], Patience + slowest, isUrgent, arrived, cancellation);
    }

    private void Run(string[] command, TimeSpan patience, bool isUrgent, Action<string> arrived, CancellationToken cancellation)
    {
        string path = Find(options.Rclone);
        RcloneConfig config = RcloneConfig.Read(settings);
        string own = config.WritableCopy(stem), folder = Path.GetDirectoryName(own)!;
        Array.ForEach(config.UncheckedServers, server => server.LearnKeys(folder, cancellation));
        using CancellationTokenSource overdue = new(patience, options.Clock);
        using CancellationTokenSource either = CancellationTokenSource.CreateLinkedTokenSource(overdue.Token, cancellation);
        using Process process = Start(path, [command[0], $"--config={own}", .. Common, .. command[1..]]);
        if (!isUrgent)
            Libc.SetNiceness(process.Id, options.VideoNiceness);
        string? complaint = null;
        using (either.Token.Register(() => process.Kill(entireProcessTree: true)))
        {
            while (process.StandardError.ReadLine() is { } line)
                complaint = Take(line, arrived) is { } said ? complaint ?? said : complaint;
            process.WaitForExit();
        }

        cancellation.ThrowIfCancellationRequested();
        if (process.ExitCode == 0)
            return;
        if (config.UncheckedServers is [_, ..] servers && complaint?.Contains("knownhosts: ", StringComparison.Ordinal) == true)
        {
            throw new CopyException($"The copy to {settings.Remote} fails: the server has another key than at first, so no "
                + "password was sent. If you have replaced it, run: sudo rm "
                + string.Join(' ', servers.Select(server => server.KeyFile(folder))));
        }

        string cause = overdue.IsCancellationRequested
            ? $"rclone had not finished after {patience.TotalMinutes:0} minutes"
            : Text.OneLine(config.WithoutSecrets(complaint ?? $"rclone ended with status {process.ExitCode}"));
        cause = cause[..Math.Min(cause.Length, LongestComplaint)].TrimEnd('.', ' ');
        throw new CopyException($"The copy to {settings.Remote} fails: {cause}. "
            + $"Check the network, the room there and the remote in {settings.ConfigFile}.");
    }

    private static Process Start(string path, string[] arguments)
    {
        ProcessStartInfo start = new(path, arguments) { RedirectStandardInput = true, RedirectStandardError = true };
        start.Environment.Remove("NOTIFY_SOCKET");
        start.Environment.Remove("JOURNAL_STREAM");
        try
        {
            Process process = Process.Start(start)!;
            process.StandardInput.Close();
            return process;
        }
        catch (Win32Exception error)
        {
            throw new CopyException($"{path} cannot be started: {error.Message}. Install rclone again.");
        }
    }

    /// <returns>The line's complaint, if it is one.</returns>
    private static string? Take(string line, Action<string> arrived)
    {
        try
        {
            using JsonDocument entry = JsonDocument.Parse(line);
            string Field(string name) => entry.RootElement.TryGetProperty(name, out JsonElement value) ? value.ToString() : "";
            if (Field("msg").StartsWith("Copied (", StringComparison.Ordinal))
                arrived(Field("object"));
            return Field("level") is "error" or "fatal" or "critical" ? Field("msg") : null;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            // Older versions write their fatal errors as plain text.
            return string.IsNullOrWhiteSpace(line) ? null : LogTime().Replace(line, "");
        }
    }

    [GeneratedRegex(@"^[\d/]{10} [\d:]{8} ")]
    private static partial Regex LogTime();
}
