namespace Qmod.Service;

/// <summary>The copy off the device.</summary>
/// <param name="Remote">As rclone spells it: a remote's name, a colon and this device's folder. It holds no secret.</param>
/// <param name="ConfigFile">rclone's own, which has the remote's address and secrets.</param>
public sealed record CopySettings(string Remote, string ConfigFile)
{
    /// <summary>In the status.</summary>
    public const string Name = "copy";

    /// <summary>Stands for the remote in the store, so that another one gets everything again.</summary>
    internal string Destination => Text.Hash(Remote);
}

/// <summary>The message gives the cause and the remedy, and holds no secret.</summary>
public sealed class CopyException(string message) : ExplainedException(message);
