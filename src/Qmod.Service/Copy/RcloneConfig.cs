using System.Text;
using System.Text.RegularExpressions;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>rclone's configuration file, as it is at one moment.</summary>
public sealed partial class RcloneConfig
{
    private const int LongestFile = 1 << 20, ShortestSecret = 4;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private static readonly Lock Writing = new();
    private static readonly FileStreamOptions NewPrivateFile =
        new() { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = OwnerOnly };

    private readonly string path, text;
    private readonly RcloneRemotes remotes;

    private RcloneConfig(string path, string text, string remote)
    {
        (this.path, this.text, remotes) = (path, text, new RcloneRemotes(text));
        UncheckedServers = remotes.UncheckedServers(remote);
    }

    internal SftpServer[] UncheckedServers { get; }

    /// <exception cref="CopyException">It cannot be read, or lacks the remote.</exception>
    public static RcloneConfig Read(CopySettings settings)
    {
        string path = settings.ConfigFile, name = settings.Remote.Split(':')[0], setUp = $"sudo rclone config --config {path}";
        try
        {
            if (FileIdentity.Of(path)?.Type is not (null or FileType.Regular) || new FileInfo(path).Length > LongestFile)
                throw new CopyException($"{path} is not a configuration of rclone. Correct copy.config_file.");
            string text = File.ReadAllText(path);
            bool isEncrypted = text.Contains("RCLONE_ENCRYPT_V", StringComparison.Ordinal);
            return isEncrypted || text.Contains($"[{name}]", StringComparison.Ordinal)
                ? new RcloneConfig(path, text, name)
                : throw new CopyException($"{path} has no remote '{name}'. Correct copy.remote, or add it with: {setUp}");
        }
        catch (IOException exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new CopyException($"There is no {path}. Make it with: {setUp}");
        }
        catch (UnauthorizedAccessException)
        {
            string user = Environment.UserName;
            throw new CopyException($"The user {user} may not read {path}. {AccessRemedy(user, path)}");
        }
    }

    public static string AccessRemedy(string group, string path) => $"Run: sudo chgrp {group} {path} && sudo chmod 640 {path}";

    /// <summary>
    /// rclone stores a cloud drive's renewed token in its file, and the service may not write in /etc. So rclone gets a private
    /// copy, which lasts until the owner's file changes. It also names the keys of <see cref="UncheckedServers"/>.
    /// </summary>
    /// <param name="stem">The start of that copy's path; null for none.</param>
    /// <returns>The owner's file, if the copy cannot be written and no server needs it.</returns>
    internal string WritableCopy(string? stem)
    {
        if (stem is null)
            return UncheckedServers is [] ? path : throw new CopyException($"Give the SFTP remote in {path} a known_hosts_file.");
        string own = remotes.WithKeyFiles(UncheckedServers, Path.GetDirectoryName(stem)!);
        string copy = $"{stem}{Text.Hash(own)}.conf", unfinished = copy + EventLayout.Unfinished;
        lock (Writing)
        {
            try
            {
                if (File.Exists(copy))
                    return copy;
                RemoveCopies(stem);
                Directory.CreateDirectory(Path.GetDirectoryName(stem)!);
                using (FileStream file = new(unfinished, NewPrivateFile))
                {
                    file.Write(Encoding.UTF8.GetBytes(own));
                    file.Flush(flushToDisk: true);
                }

                File.Move(unfinished, copy);
                return copy;
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException && UncheckedServers is [])
            {
                return path;
            }
        }
    }

    /// <summary>rclone's errors quote URLs, which may be signed, and whatever a server answers.</summary>
    internal string WithoutSecrets(string message) => SecretValue().Matches(text)
        .Select(match => match.Groups[1].Value.Trim())
        .Where(secret => secret.Length >= ShortestSecret)
        .OrderByDescending(secret => secret.Length)
        .Aggregate(Url().Replace(message, "$1$2"), (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));

    private static void RemoveCopies(string stem)
    {
        string folder = Path.GetDirectoryName(stem)!;
        foreach (string old in Directory.Exists(folder) ? Directory.GetFiles(folder, $"{Path.GetFileName(stem)}*") : [])
            File.Delete(old);
    }

    [GeneratedRegex(@"^[ \t]*\w*(?:pass|secret|token|key|sas_url|headers|credentials)\w*[ \t]*=(.*)$", RegexOptions.Multiline)]
    private static partial Regex SecretValue();

    [GeneratedRegex("""(\w+://)(?:[^\s"/]*@)?([^\s"/?]*)[^\s"]*""")]
    private static partial Regex Url();
}
