using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>What the copy off the device needs of this board. Only the running service tries the remote.</summary>
internal static class CopyChecks
{
    private const string Topic = "integration", Journal = "See: journalctl -u 'qmod*'";

    public static Finding Judge(IntegrationStatus copy) => copy switch
    {
        { Problem: { } problem } => Finding.FromError(Topic, problem, Journal),
        { Dropped: > 0 } => Finding.Warning(
            Topic, $"copy works, but {copy.Dropped} events were removed before they were sent",
            "Raise storage.max_megabytes or storage.max_age, so that they outlast an outage."),
        _ => Finding.Ok(Topic, $"copy works{(copy.Waiting > 0 ? $"; events still to send: {copy.Waiting}" : "")}"),
    };

    public static Finding Check(CopySettings copy, Account account, string program)
    {
        try
        {
            string path = Rclone.Find(program);
            RcloneConfig.Read(copy);
            if (account.Obstacle(copy.ConfigFile, Access.Read) is not { } obstacle)
            {
                string ready = $"copy has {path} and its remote, but is not tried without the service";
                return Finding.Warning(Topic, ready, "Start the service, and look again.");
            }

            string remedy = obstacle == copy.ConfigFile
                ? RcloneConfig.AccessRemedy(account.Name, obstacle)
                : $"Move it out of {obstacle}, and correct copy.config_file.";
            return Finding.Problem(Topic, $"user {account.Name} may not read {copy.ConfigFile}", remedy);
        }
        catch (CopyException error)
        {
            return Finding.FromError(Topic, error.Message, Journal);
        }
    }
}
