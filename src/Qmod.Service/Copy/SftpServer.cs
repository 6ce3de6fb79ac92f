using System.Text;
using Qmod.Capture;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Holds an SFTP server to the keys that it showed first. Left to itself, rclone gives the password to any.</summary>
/// <param name="Remote">Its section in rclone's configuration.</param>
internal sealed record SftpServer(string Remote, string Host, string Port)
{
    private const string Advice = "run: sudo apt install openssh-client";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);
    private static readonly Lock Learning = new();

    public string KeyFile(string folder) => Path.Combine(folder, $"sftp-{Text.Hash($"{Host} {Port}")}.known_hosts");

    /// <summary>Asks for the keys, unless they are known.</summary>
    /// <exception cref="CopyException">They cannot be had.</exception>
    public void LearnKeys(string folder, CancellationToken cancellation)
    {
        lock (Learning)
        {
            if (File.Exists(KeyFile(folder)))
                return;

            // The file is this server's alone, and a pattern spares matching rclone's spelling of its name.
            string[] keys = [.. Scan(cancellation).Split('\n').SkipLast(1).Select(line => line.Split(' '))
                .Where(words => words is [not "#", _, ['A', 'A', 'A', 'A', ..]])
                .Select(words => $"[*]:{Port} {words[1]} {words[2]}\n")];
            if (keys.Length == 0)
            {
                throw new CopyException($"The copy fails: {Text.OneLine($"{Host}, port {Port},")} shows no SSH key. Check the "
                    + $"network and the remote '{Remote}', or give that a known_hosts_file.");
            }

            string text = $"# Version 1. The first keys of {Text.OneLine(Host)}\n{string.Concat(keys)}";
            Disk.Replace(KeyFile(folder), Encoding.UTF8.GetBytes(text));
        }
    }

    private string Scan(CancellationToken cancellation)
    {
        try
        {
            ChildCommand scan = new("ssh-keyscan", ["-T", "10", "-t", "ecdsa,ed25519,rsa", "-p", Port, "--", Host], Advice);
            return ChildProcess.Ask(scan, CopySettings.Name, Patience, cancellation);
        }
        catch (CaptureException error)
        {
            throw new CopyException(error.Message);
        }
    }
}
