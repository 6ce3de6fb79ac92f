using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>A real <c>rclone serve</c> on loopback, which asks for a password.</summary>
internal sealed partial class RcloneServer : IDisposable
{
    public const string Password = "correct-horse";

    private readonly ScratchDirectory scratch = new(inMemory: true);
    private readonly string protocol;
    private readonly Process process;
    private readonly int port;

    /// <param name="protocol">"webdav" or "sftp".</param>
    /// <param name="wantedPort">That of one that has stopped, to take its place with other keys.</param>
    public RcloneServer(string protocol, int wantedPort = 0)
    {
        this.protocol = protocol;
        Directory.CreateDirectory(Folder);
        string[] arguments =
        [
            "serve", protocol, Folder, $"--addr=127.0.0.1:{wantedPort}", "--user=qmod", $"--pass={Password}",
            $"--config={scratch["none"]}", $"--cache-dir={scratch["cache"]}",
        ];
        process = Process.Start(new ProcessStartInfo("rclone", arguments) { RedirectStandardError = true })!;
        while (port == 0)
        {
            string line = process.StandardError.ReadLine() ?? throw new IOException("rclone serve has ended.");
            port = Address().Match(line) is { Success: true } found ? int.Parse(found.Groups[1].ValueSpan, provider: null) : 0;
        }

        _ = process.StandardError.ReadToEndAsync();
    }

    public int Port => port;

    public string Folder => scratch["served"];

    /// <summary>The configuration of a remote called "away".</summary>
    public string Remote(int? otherPort = null, string password = Password)
    {
        string obscured = Encoding.UTF8.GetString(Programs.Run("rclone", "obscure", password).Output).Trim();
        string address = protocol == "sftp"
            ? $"host = 127.0.0.1\nport = {otherPort ?? port}"
            : $"url = http://127.0.0.1:{otherPort ?? port}";
        return $"[away]\ntype = {protocol}\n{address}\nuser = qmod\npass = {obscured}\n";
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        scratch.Dispose();
    }

    [GeneratedRegex(@"127\.0\.0\.1:(\d+)")]
    private static partial Regex Address();
}
