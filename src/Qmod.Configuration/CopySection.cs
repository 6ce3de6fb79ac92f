using System.Text.RegularExpressions;
using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

internal static partial class CopySection
{
    /// <param name="device">Its name. Each device has a folder of its own, so that several can share a remote.</param>
    /// <param name="sharedFolder">Where a further camera finds the remotes of the main one.</param>
    /// <returns>Null if it is switched off.</returns>
    public static CopySettings? Read(Section section, string device, bool savesEvents, string? sharedFolder)
    {
        string? remote = section.String("remote");
        string file = section.ExistingFile("config_file") ?? Path.Combine(sharedFolder ?? section.Folder, "rclone.conf");
        if (remote is null)
        {
            if (section.Has("config_file"))
                section.Warn("config_file", "has no effect without copy.remote.");
            return null;
        }

        // rclone also takes a remote's options here, but a password among them would show in the list of processes.
        if (!Remote().IsMatch(remote) || remote.Contains("://", StringComparison.Ordinal))
        {
            section.Reject("remote", "must be the name of a remote of rclone, a colon and a folder, such as \"nas:cameras\". "
                + $"Its address and password go in {file}.");
        }
        else if (!savesEvents)
        {
            section.Warn("remote", "has no effect while storage.save_events is false.");
        }
        else
        {
            return new CopySettings($"{remote}{(remote[^1] is ':' or '/' ? "" : "/")}{DeviceName.Slug(device)}", file);
        }

        return null;
    }

    [GeneratedRegex(@"\A[\w.][\w.+@ -]*:\P{Cc}*\z")]
    private static partial Regex Remote();
}
