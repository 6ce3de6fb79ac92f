using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>What is wrong with one part of an integration, for the status and the log.</summary>
internal sealed class Trouble(IServiceControl service)
{
    private readonly QuietLog log = new(service.Log.Warning, service.Clock);

    public string? Standing => log.Standing;

    /// <summary>The innermost message, which names the cause; the outer ones only say "see inner exception".</summary>
    public static string Cause(Exception exception) => exception.GetBaseException().Message.TrimEnd('.') + ".";

    /// <param name="problem">Null when it works.</param>
    public void Report(string subject, string? problem)
    {
        if (problem is not null)
            log.Start($"{subject}: {problem}");
        else if (log.End())
            service.Log.Info($"{subject}: working again.");
    }

    /// <summary>After new settings, what was wrong with the old ones is no longer known to be.</summary>
    public void Forget() => log.End();
}
