using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Logs each kind of failure once, and the recovery, however often something is tried in between.</summary>
internal sealed class Trouble(ServiceLog log, string subject)
{
    private const int MostKinds = 8;

    private readonly HashSet<string> reported = [];

    public bool IsStanding => reported.Count > 0;

    /// <returns>Whether it was news, and so was logged.</returns>
    public bool Report(string problem)
    {
        if (reported.Count >= MostKinds || !reported.Add(problem))
            return false;
        log.Warning($"{subject}: {problem}");
        return true;
    }

    /// <summary>Makes every failure news again, without a word in the log.</summary>
    public void Forget() => reported.Clear();

    public void Clear()
    {
        if (IsStanding)
            log.Info($"{subject}: working again.");
        Forget();
    }

    /// <summary>The innermost message, which names the cause; the outer ones only say "see inner exception".</summary>
    public static string Cause(Exception exception) => exception.GetBaseException().Message.TrimEnd('.') + ".";
}
