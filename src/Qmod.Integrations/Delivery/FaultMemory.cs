using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Sees to it that a fault's end is told even if the service was restarted, or lost power, in between.</summary>
internal sealed class FaultMemory(Outbox outbox, TimeProvider clock)
{
    /// <summary>A fault that is still there has been raised again by then.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(30);

    private readonly long startedAt = clock.GetTimestamp();
    private readonly List<Letter> fromBefore = [.. outbox.Letters.Where(letter => letter.Kind == LetterKind.StandingFault)];

    /// <summary>Give it every notice, the status too.</summary>
    /// <returns>The notice, and the ends of faults from before the start that have not come back.</returns>
    public IEnumerable<Notice> Follow(Notice notice)
    {
        if (notice is FaultNotice(var fault, var isActive))
        {
            bool IsOfIt(Letter letter) => letter is { Kind: LetterKind.StandingFault, Fault: { } known } && known.IsSameAs(fault);
            fromBefore.RemoveAll(IsOfIt);
            if (!isActive)
                outbox.Remove(outbox.Letters.Where(IsOfIt));
            else if (!outbox.Letters.Any(IsOfIt))
                outbox.Add(new Letter(LetterKind.StandingFault, notice.Time, "") { Fault = fault });
        }

        if (fromBefore.Count == 0 || clock.GetElapsedTime(startedAt) < Settling)
            return [notice];
        Notice[] ends = [.. fromBefore.Select(letter => letter.Fault).OfType<Fault>()
            .Select(gone => new FaultNotice(gone, Active: false) { Time = notice.Time })];
        outbox.Remove(fromBefore);
        fromBefore.Clear();
        return [notice, .. ends];
    }
}
