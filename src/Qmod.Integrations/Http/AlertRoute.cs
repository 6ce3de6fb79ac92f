namespace Qmod.Integrations;

/// <summary>Says when a phone is to hear of what waits. A cool-down defers and merges, and graver news does not wait.</summary>
/// <param name="settings">The present ones.</param>
internal sealed class AlertRoute(Func<AlertSettings> settings, TimeProvider clock) : IRoute
{
    /// <summary>Of a day's limit: the share that is spent freely, and the share that is kept for faults and grave news.</summary>
    private const double FreeShare = 0.4, ReservedShare = 0.1;

    private const int AlertsBetweenCounts = 10;

    private readonly Dictionary<string, long> faultSentAt = [];
    private (long At, int Gravity)? visitSent;
    private (DateTime Day, int Count) sent;
    private long delivered;

    public HttpTarget Target => settings().Target;

    public Func<Attempt, Refusal?> Probe => settings().Probe;

    /// <summary>As a server's limit for the day nears, what is left of it is spread over the rest of the day.</summary>
    private TimeSpan Cooldown
    {
        get
        {
            (DateTime now, TimeSpan usual) = (clock.GetUtcNow().UtcDateTime, settings().Rules.Cooldown);
            if (settings().DailyLimit is not { } limit || sent.Day != now.Date || sent.Count < FreeShare * limit)
                return usual;
            TimeSpan spread = (now.Date.AddDays(1) - now) / Math.Max(1, (1 - ReservedShare) * limit - sent.Count);
            return spread > usual ? spread : usual;
        }
    }

    public Letter[] Pick(Letter[] waiting)
    {
        Letter[] visits = Array.FindAll(waiting, letter => letter.Kind == LetterKind.Visit);
        if (visits.Length > 0 && (visitSent is not var (at, gravity) || IsCool(at) || visits.Max(each => each.Gravity) > gravity))
            return visits;

        // The end of a fault that has been told never waits.
        bool IsDue(IGrouping<string, Letter> changes) =>
            changes.All(each => each.IsEnd) || !faultSentAt.TryGetValue(changes.Key, out long then) || IsCool(then);
        return [.. waiting.Where(letter => letter is { Kind: LetterKind.Fault, Fault: not null })
            .GroupBy(letter => letter.Fault!.Source).Where(IsDue).SelectMany(changes => changes)];
    }

    public Refusal? Send(Letter[] letters, bool withPicture, Attempt attempt)
    {
        (DateTimeOffset now, bool isOfVisits) = (clock.GetUtcNow(), letters[0].Kind == LetterKind.Visit);
        Letter? shown = letters.Where(each => !each.Picture.IsEmpty).MaxBy(each => each.Gravity);
        Alert alert = new(
            letters[0].Id,
            isOfVisits ? AlertText.OfVisits(letters, now) : AlertText.OfFaults(letters, now),
            withPicture && settings().Rules.SendPicture ? shown?.Picture ?? default : default)
        {
            Link = (shown ?? letters.MaxBy(each => each.Gravity))?.Visit is { } visit ? settings().Links?.To(visit) : null,
        };
        if (settings().Send(alert, attempt) is { } refusal)
            return refusal;
        Count(now.UtcDateTime.Date, attempt);
        visitSent = isOfVisits ? (clock.GetTimestamp(), letters.Max(each => each.Gravity)) : visitSent;
        foreach (Letter start in letters.Where(each => each is { Kind: LetterKind.Fault, IsEnd: false }))
            faultSentAt[start.Fault!.Source] = clock.GetTimestamp();
        return null;
    }

    /// <summary>The server's own count has what was sent before a restart, and by other devices at the same address.</summary>
    private void Count(DateTime today, Attempt attempt)
    {
        bool asks = settings().DailyLimit is not null && delivered++ % AlertsBetweenCounts == 0;
        sent = (today, (asks ? settings().AskCountOfToday(attempt) : null) ?? (sent.Day == today ? sent.Count + 1 : 1));
    }

    private bool IsCool(long sentAt) => clock.GetElapsedTime(sentAt) >= Cooldown;
}
