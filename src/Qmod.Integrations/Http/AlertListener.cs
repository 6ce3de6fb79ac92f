using System.Net;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Sends one alert for an event, as soon as it has a good picture, and one for a fault.</summary>
internal sealed class AlertListener(AlertSettings settings, IServiceControl service) : IServiceListener
{
    /// <summary>More events than can be open at once.</summary>
    private const int RememberedEvents = 64;

    private readonly Trouble trouble = new(service);
    private readonly Queue<long> alerted = [];
    private readonly Dictionary<FaultKind, long?> faultSentAt = [];
    private long? motionSentAt;

    public string? Problem => trouble.Standing;

    public void Hear(Notice notice)
    {
        long now = service.Clock.GetTimestamp();
        if (notice is FaultNotice(var fault, true) && IsCool(faultSentAt.GetValueOrDefault(fault.Kind)))
        {
            if (TrySend($"Fault ({fault.Source}): {fault.Message}", default))
                faultSentAt[fault.Kind] = now;
        }
        else if (notice is ViewNotice view && !alerted.Contains(view.Record.Sequence) && IsCool(motionSentAt))
        {
            string what = EventText.What(view.Record);
            DateTimeOffset localTime = view.Record.Time.ToOffset(view.Time.Offset);
            string text = $"{char.ToUpperInvariant(what[0])}{what[1..]} at {localTime:HH:mm:ss}";
            if (!TrySend(text, settings.Rules.SendPicture ? view.Best : default))
                return;
            motionSentAt = now;
            alerted.Enqueue(view.Record.Sequence);
            if (alerted.Count > RememberedEvents)
                alerted.Dequeue();
        }
    }

    public void Configure(IListenerSettings wanted)
    {
        (AlertSettings before, settings) = (settings, (AlertSettings)wanted);
        if (!before.Target.IsSameAs(settings.Target))
            trouble.Forget();
    }

    public void Dispose()
    {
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
