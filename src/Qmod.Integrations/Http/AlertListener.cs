using System.Net;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Sends one alert for a visit, as soon as it is known who came, and one for a fault.</summary>
internal sealed class AlertListener(AlertSettings settings, IServiceControl service) : IServiceListener
{
    private readonly Trouble trouble = new(service);
    private readonly VisitAlerts visits = new();
    private readonly Dictionary<FaultKind, long?> faultSentAt = [];
    private long? visitSentAt;
    private int gravitySent;

    public string? Problem => trouble.Standing;

    public void Hear(Notice notice)
    {
        long now = service.Clock.GetTimestamp();
        if (notice is FaultNotice(var fault, true) && IsCool(faultSentAt.GetValueOrDefault(fault.Kind))
            && TrySend($"Fault ({fault.Source}): {fault.Message}", default))
        {
            faultSentAt[fault.Kind] = now;
        }

        if (notice is VisitNotice visit)
            visits.Add(visit);
        if (visits.Gravity is { } gravity && (IsCool(visitSentAt) || gravity > gravitySent) && SendVisits())
            (visitSentAt, gravitySent) = (now, gravity);
    }

    public void Configure(IListenerSettings wanted)
    {
        (AlertSettings before, settings) = (settings, (AlertSettings)wanted);
        if (!before.Target.IsSameAs(settings.Target))
            trouble.Forget();
    }

    /// <summary>What is deferred would otherwise never be told.</summary>
    public void Dispose()
    {
        if (visits.Gravity is not null)
            SendVisits();
    }

    private bool SendVisits()
    {
        (string text, ReadOnlyMemory<byte> picture) = visits.Take();
        return TrySend(text, settings.Rules.SendPicture ? picture : default);
    }

    private bool IsCool(long? sentAt) => sentAt is not { } then || service.Clock.GetElapsedTime(then) >= settings.Rules.Cooldown;

    private bool TrySend(string text, ReadOnlyMemory<byte> picture)
    {
        Refusal? Send(ReadOnlyMemory<byte> attached) => settings.Target.Deliver(
            () => settings.Request(new Alert(settings.Device, text, attached)), Problem is not null, service.Clock);
        Refusal? refusal = Send(picture);
        string? problem = refusal?.Problem;

        // A server may take no pictures, or none so large. The words alone are still worth having.
        if (refusal?.Status is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge && !picture.IsEmpty
            && (refusal = Send(default)) is null)
        {
            problem = $"took the alert without its picture. Allow attachments there, or set {settings.Name}.picture = false.";
        }

        trouble.Report($"{settings.Name} at {settings.Target.Host}", problem);
        if (refusal is not null)
            service.CountDropped(settings.Name, 1, "they could not be delivered");
        return refusal is null;
    }
}
