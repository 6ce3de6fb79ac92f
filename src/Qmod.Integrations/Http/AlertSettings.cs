using System.Net.Http.Headers;
using Qmod.Service;

namespace Qmod.Integrations;

/// <param name="Id">The same in a repeat.</param>
/// <param name="Picture">A JPEG, or empty.</param>
internal sealed record Alert(string Id, string Text, ReadOnlyMemory<byte> Picture)
{
    /// <summary>Where a tap on it leads; null for nowhere.</summary>
    public string? Link { get; init; }

    public HttpContent PictureContent() =>
        new ReadOnlyMemoryContent(Picture) { Headers = { ContentType = new MediaTypeHeaderValue("image/jpeg") } };
}

/// <summary>What the sections for alerts on a phone have in common.</summary>
/// <param name="Cooldown">The least time between two alerts of visits, and between two of one fault.</param>
public sealed record AlertRules(TimeSpan Cooldown, bool SendPicture, bool SendFaults, VisitFilter Filter);

public abstract record AlertSettings(string Device, HttpTarget Target, AlertRules Rules) : IListenerSettings, ITestable
{
    public VisitLinks? Links { get; init; }

    public string Name => Target.Section;

    public string Destination => Target.Host;

    public virtual NoticeKinds Wanted =>
        OutboxIntake.Needed | (Rules.SendFaults ? NoticeKinds.Faults : NoticeKinds.None);

    public VisitFilter Filter => Rules.Filter;

    public bool WaitsForPicture => Rules.SendPicture;

    /// <summary>The messages that the server takes in a day, in UTC; null for no limit.</summary>
    internal virtual int? DailyLimit => null;

    public IServiceListener Start(IServiceControl service) => new AlertListener(this, service);

    public virtual string? SendTest(byte[] picture, DateTimeOffset now)
    {
        Alert alert = new(Guid.NewGuid().ToString("N"), $"A test of the alerts at {now:HH:mm:ss}", default)
        {
            Link = Links?.Page,
        };
        Attempt attempt = new(Target.Timeout, default);
        Refusal? refusal = Send(alert with { Picture = Rules.SendPicture ? picture : default }, attempt);
        return Rules.SendPicture && refusal is { Reach: Reach.Refused, BlamesContent: true } && Send(alert, attempt) is null
            ? $"it took the words, but not the picture: {refusal.Problem} Allow attachments there, or set {Name}.picture = false."
            : refusal?.Problem;
    }

    /// <returns>Null if it was delivered.</returns>
    internal abstract Refusal? Send(Alert alert, Attempt attempt);

    /// <summary>As <see cref="IRoute.Probe"/>.</summary>
    internal abstract Refusal? Probe(Attempt attempt);

    /// <returns>The messages that count against <see cref="DailyLimit"/> so far; null if the server does not say.</returns>
    internal virtual int? AskCountOfToday(Attempt attempt) => null;

    /// <summary>A server's own words for a refusal, made safe to show.</summary>
    private protected static string Quoted(string words) => Text.OneLine(words.Length > 200 ? words[..200] : words).TrimEnd('.');
}
