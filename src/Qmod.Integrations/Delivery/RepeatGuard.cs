using System.Net;

namespace Qmod.Integrations;

/// <summary>
/// A request that was never answered may have rung a phone. After a few, a harmless probe waits for the server in their place.
/// </summary>
internal sealed class RepeatGuard(TimeProvider clock)
{
    private const int TriesBeforeProbing = 3, PromptTries = 6;

    private static readonly TimeSpan RestStep = TimeSpan.FromSeconds(25), LongestRest = TimeSpan.FromMinutes(10);

    private long unansweredAt;

    /// <summary>Since the server last took a request, or was seen to be away.</summary>
    public int Unanswered { get; private set; }

    public bool WantsProbe { get; private set; }

    public void NoteUnanswered()
    {
        WantsProbe |= ++Unanswered >= TriesBeforeProbing;
        unansweredAt = clock.GetTimestamp();
    }

    public void Reset() => (Unanswered, WantsProbe) = (0, false);

    /// <param name="probed">What became of the probe.</param>
    /// <returns>Whether the real request is to follow it.</returns>
    public bool Allows(Refusal? probed)
    {
        bool isAway = probed is { Reach: not Reach.Refused }
            or { Status: >= HttpStatusCode.BadGateway and <= HttpStatusCode.GatewayTimeout };
        if (isAway)
            Unanswered = 0;

        // One that answers only the probe is tried ever more rarely. One that never answers the probe is still tried at times.
        TimeSpan rest = isAway ? LongestRest : RestStep * (Unanswered - PromptTries + 1);
        return clock.GetElapsedTime(unansweredAt) >= (rest < LongestRest ? rest : LongestRest);
    }
}
