using System.Net;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[healthcheck]</c> section.</summary>
public sealed record HealthcheckSettings(HttpTarget Target, TimeSpan Interval) : IListenerSettings
{
    public string Name => Target.Section;

    public NoticeKinds Wanted => NoticeKinds.Status;

    public IServiceListener Start(IServiceControl service) => new HealthcheckListener(this, service);
}

/// <summary>Pings a URL while the camera is really being watched, so that another machine notices a dead device.</summary>
internal sealed class HealthcheckListener(HealthcheckSettings settings, IServiceControl service) : IServiceListener
{
    private readonly Trouble trouble = new(service);
    private long? pingedAt;
    private long frames;

    public string? Problem => trouble.Standing;

    public void Hear(Notice notice)
    {
        ServiceStatus status = ((StatusNotice)notice).Status;
        bool isWatching =
            status.State == ServiceState.Watching && status.Frames > frames && !status.Faults.Any(each => each.IsCamera);
        frames = status.Frames;
        if (!isWatching || (pingedAt is { } then && service.Clock.GetElapsedTime(then) < settings.Interval))
            return;

        // One that fails is not kept, as it would say nothing true later. The next status brings the next try.
        (HttpTarget target, long now) = (settings.Target, service.Clock.GetTimestamp());
        Refusal? refusal = target.Send(new HttpRequestMessage(HttpMethod.Get, target.Url.Reveal()), new(target.Timeout, default));
        pingedAt = refusal is null or { Status: < HttpStatusCode.InternalServerError } ? now : pingedAt;
        trouble.Report($"{target.Section} at {target.Host}", refusal?.Problem);
    }

    public void Configure(IListenerSettings wanted) => (settings, pingedAt) = ((HealthcheckSettings)wanted, null);

    public void Dispose()
    {
    }
}
