using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using MQTTnet;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Mirrors the service in MQTT topics, and takes arm commands from one.</summary>
internal sealed class MqttListener : IServiceListener
{
    private const int LongestCommand = 16;

    private readonly MqttSettings settings;
    private readonly IServiceControl service;
    private readonly Topics topics;
    private readonly Outbox outbox = new();
    private readonly Trouble commandTrouble;
    private readonly BrokerLink link;

    public MqttListener(MqttSettings settings, IServiceControl service)
    {
        (this.settings, this.service, topics) = (settings, service, new Topics(settings));
        commandTrouble = new Trouble(service.Log, $"MQTT topic {topics.SetArmed}");

        // Listening to its own retained topics shows what an earlier configuration left behind.
        List<string> subscriptions = [topics.AnyZoneMotion];
        if (settings.AllowArming)
            subscriptions.Add(topics.SetArmed);
        if (!settings.SendPicture)
            subscriptions.Add(topics.Picture);
        if (settings.DiscoveryPrefix is not null)
        {
            subscriptions.Add(topics.Discovery("+", "+"));
            foreach ((string topic, string payload) in new HomeAssistant(settings, topics).Entities(service.Zones))
                Set(topic, payload);
        }

        ServiceStatus status = service.Status;
        ArmChanged(status.Armed);
        StatusChanged(status);
        link = new BrokerLink(settings.Broker, topics, outbox, subscriptions, Received, service.Log);
    }

    public void EventStarted(EventNotice notice)
    {
        if (settings.SendPicture && !notice.Picture.IsEmpty)
            outbox.Set(topics.Picture, notice.Picture.ToArray());
        Announce(Notification.Of(settings.Device, notice, started: true));
    }

    public void EventEnded(EventNotice notice) => Announce(Notification.Of(settings.Device, notice, started: false));

    public void FaultChanged(Fault fault, bool active) => Announce(Notification.Of(settings.Device, fault, active));

    public void ArmChanged(bool armed) => Set(topics.Armed, armed);

    public void StatusChanged(ServiceStatus status)
    {
        Set(topics.Motion, status.Motion);
        foreach (string zone in service.Zones)
            Set(topics.ZoneMotion(zone), status.ActiveZones.Contains(zone));
        JsonObject faults = [];
        foreach (IGrouping<FaultKind, Fault> kind in status.Faults.GroupBy(fault => fault.Kind))
            faults[Notification.Word(kind.Key)] = string.Join(' ', kind.Select(fault => fault.Message));
        Set(topics.Faults, faults.ToJsonString());
        Set(topics.Fault, status.Faults.Count > 0);
    }

    public void Dispose() => link.Dispose();

    private void Received(MqttApplicationMessage message)
    {
        if (message.Payload.IsEmpty)
            return;
        if (message.Topic == topics.SetArmed)
            Obey(message);
        else if (message.Retain)
            outbox.EraseIfStale(message.Topic);
    }

    private void Obey(MqttApplicationMessage message)
    {
        string word = message.Payload.Length <= LongestCommand
            ? Encoding.UTF8.GetString(message.Payload.ToArray()).Trim().ToUpperInvariant()
            : "";
        // The broker replays a retained command at every reconnection, which would undo whatever was decided since.
        if (message.Retain)
            commandTrouble.Report("an old, retained command was ignored. Publish without the retain flag.");
        else if (word is Topics.On or Topics.Off)
            service.SetArmed(word == Topics.On, "MQTT");
        else
            commandTrouble.Report($"a command was ignored. Send {Topics.On} or {Topics.Off}.");
    }

    private void Announce(Notification notification) =>
        outbox.Announce(topics.Event, Encoding.UTF8.GetBytes(notification.ToJson()));

    private void Set(string topic, bool on) => Set(topic, on ? Topics.On : Topics.Off);

    private void Set(string topic, string text) => outbox.Set(topic, Encoding.UTF8.GetBytes(text));
}
