using System.Text.RegularExpressions;

namespace Qmod.Service;

/// <summary>The remotes in the text of rclone's configuration.</summary>
internal sealed partial class RcloneRemotes(string text)
{
    private readonly ILookup<string, string> bodies =
        Section().Matches(text).ToLookup(match => match.Groups["name"].Value, match => match.Groups["body"].Value);

    /// <summary>Those that a remote leads to, also through crypt, alias or union, and whose keys nothing checks.</summary>
    public SftpServer[] UncheckedServers(string remote)
    {
        List<string> used = [remote];
        for (int index = 0; index < used.Count; index++)
        {
            string onward = $"{Value(used[index], "remote")} {Value(used[index], "upstreams")}";
            used.AddRange([.. bodies.Select(each => each.Key).Except(used).Where(name => Names(onward, name))]);
        }

        // With the option ssh, OpenSSH connects, and checks by itself.
        return [.. used
            .Where(name => Value(name, "type") == "sftp" && (Value(name, "known_hosts_file") ?? Value(name, "ssh")) is null)
            .Select(name => new SftpServer(name, Value(name, "host") ?? "", Value(name, "port") ?? "22"))];
    }

    /// <summary>The text, in which each of these has its key file. Of two lines for one option, the last counts.</summary>
    public string WithKeyFiles(SftpServer[] servers, string folder) => Section().Replace(text, section =>
        Array.Find(servers, each => each.Remote == section.Groups["name"].Value) is { } server
            ? $"{section.Value}\nknown_hosts_file = {server.KeyFile(folder)}\n"
            : section.Value);

    /// <summary>As in <c>nas:a</c>, <c>nas,option=1:a</c> and <c>"folder=nas:a"</c>.</summary>
    private static bool Names(string paths, string remote) =>
        ":,".Any(end => $" {paths.Replace('=', ' ').Replace('"', ' ')}".Contains($" {remote}{end}", StringComparison.Ordinal));

    /// <returns>Null if it is absent or empty.</returns>
    private string? Value(string remote, string key) => bodies[remote]
        .SelectMany(body => body.Split('\n')).Select(line => line.Split(['=', ':'], 2, StringSplitOptions.TrimEntries))
        .LastOrDefault(pair => pair[0] == key) is [_, [_, ..] value] ? value : null;

    [GeneratedRegex(@"^[ \t]*\[(?<name>[^\]\n]+)\](?<body>.*(?:\n(?![ \t]*\[).*)*)", RegexOptions.Multiline)]
    private static partial Regex Section();
}
