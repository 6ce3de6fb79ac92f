using System.Buffers;
using System.Text;
using System.Text.Json.Nodes;
using MQTTnet;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Mirrors the service in MQTT topics, and takes arm commands from one.</summary>
internal sealed class MqttListener : IServiceListener
{
    private const int LongestCommand = 16;

    private readonly IServiceControl service;
    private readonly Outbox outbox;
    private readonly OutboxIntake intake;
    private readonly QuietLog ignoredCommands;
    private volatile MqttSettings settings;
    private volatile Topics topics;
    private volatile RetainedTopics state = new();
    private volatile BrokerLink link;

    // What the topics are made from again when their names change.
    private IReadOnlyList<string> zones;
    private IReadOnlyList<string>? motion;
    private IReadOnlyList<string> classes = [];
    private IReadOnlyList<Fault> faults;
    private bool armed;
    private byte[]? picture, best;

    public MqttListener(MqttSettings settings, IServiceControl service)
    {
        (this.settings, this.service, topics, zones) = (settings, service, new Topics(settings), service.Zones);
        outbox = new Outbox(settings.Name, service);
        intake = new OutboxIntake(outbox, service.Clock, LetterOf);
        ignoredCommands = new QuietLog(service.Log.Warning, service.Clock);
        (armed, faults) = (service.Status.Armed, service.Status.Faults);
        Describe();
        link = new BrokerLink(settings, state, outbox, Received, service);
    }

    public string? Problem => link.Problem;

    public int Waiting => outbox.Count;

    public void Hear(Notice notice)
    {
        (armed, motion, faults) = notice switch
        {
            ArmNotice changed => (changed.Armed, motion, faults),
            MotionNotice changed => (armed, changed.Zones, faults),
            StatusNotice latest => (armed, motion, latest.Status.Faults),
            _ => (armed, motion, faults),
        };
        classes = (notice as StatusNotice)?.Status.ActiveClasses ?? classes;
        if (settings.SendPicture && notice is EventNotice { Picture.IsEmpty: false } start)
            picture = start.Picture.ToArray();
        if (settings.SendPicture && notice is NoticeOfEvent { Best.IsEmpty: false } seen and not EventNotice { Record.End: null })
            best = seen.Best.ToArray();
        SetState();
        intake.Hear(notice);
    }

    public void Configure(IListenerSettings next)
    {
        MqttSettings wanted = (MqttSettings)next;
        bool isSameLink = link.TryAdopt(wanted);
        if (!isSameLink)
            Leave();
        (settings, topics, zones) = (wanted, new Topics(wanted), service.Zones);
        (picture, best) = wanted.SendPicture ? (picture, best) : (null, null);
        if (!isSameLink)
            state = new RetainedTopics();
        Describe();
        if (!isSameLink)
            link = new BrokerLink(wanted, state, outbox, Received, service);
    }

    public void Dispose()
    {
        Leave();
        outbox.Dispose();
    }

    private Letter? LetterOf(Notice notice) =>
        notice is EventNotice or VisitNotice or FaultNotice ? Letter.Of(settings.Device, notice, settings.Links) : null;

    /// <summary>Motion that is left retained as ON would stay so for good.</summary>
    private void Leave()
    {
        SetMotion(null, []);
        link.Dispose();
    }

    /// <summary>Makes the retained topics exactly those of the present settings.</summary>
    private void Describe()
    {
        (string Topic, string Payload)[] entities =
            settings.DiscoveryPrefix is null ? [] : [.. new HomeAssistant(settings, topics).Entities(zones)];
        state.KeepOnly(
        [
            topics.Armed, topics.Motion, topics.Fault, topics.Faults, .. zones.Select(topics.ZoneMotion),
            .. Classes.All.Select(topics.Class),
            .. entities.Select(entity => entity.Topic), .. picture is null ? [] : new[] { topics.Picture },
            .. best is null ? [] : new[] { topics.Best },
        ]);
        foreach ((string topic, string payload) in entities)
            Set(topic, payload);
        SetState();
    }

    private void SetState()
    {
        Set(topics.Armed, armed);
        SetMotion(motion, classes);
        JsonObject messages = [];
        foreach (IGrouping<FaultKind, Fault> kind in faults.GroupBy(fault => fault.Kind))
            messages[Notification.Word(kind.Key)] = string.Join(' ', kind.Select(fault => fault.Message));
        Set(topics.Faults, messages.ToJsonString());
        Set(topics.Fault, faults.Count > 0);
        if (picture is not null)
            state.Set(new Message(topics.Picture, picture, IsPicture: true));
        if (best is not null)
            state.Set(new Message(topics.Best, best, IsPicture: true));
    }

    private void SetMotion(IReadOnlyList<string>? inZones, IReadOnlyList<string> present)
    {
        foreach (string name in Classes.All)
            Set(topics.Class(name), present.Contains(name));
        Set(topics.Motion, inZones is not null);
        foreach (string zone in zones)
            Set(topics.ZoneMotion(zone), inZones?.Contains(zone) ?? false);
    }

    private void Received(MqttApplicationMessage message)
    {
        if (message.Payload.IsEmpty)
            return;
        if (message.Topic != topics.SetArmed && message.Retain)
            state.EraseIfStale(message.Topic);
        else if (message.Topic == topics.SetArmed && settings.TakesCommands)
            Obey(message);
    }

    private void Obey(MqttApplicationMessage message)
    {
        string word = message.Payload.Length <= LongestCommand
            ? Encoding.UTF8.GetString(message.Payload.ToArray()).Trim().ToUpperInvariant()
            : "";
        // The broker replays a retained command at every reconnection, which would undo whatever was decided since.
        if (message.Retain)
            ignoredCommands.Note($"MQTT topic {message.Topic}: a retained command was ignored. Publish without the retain flag.");
        else if (word == Topics.Off && settings.AllowArming is null && BrokerProbe.AdmitsStrangers(settings.Broker))
            ignoredCommands.Note("MQTT did not disarm, as the broker also admits those with no login. See mqtt.allow_arming.");
        else if (word is Topics.On or Topics.Off)
            service.SetArmed(word == Topics.On, "MQTT");
        else
            ignoredCommands.Note($"MQTT topic {message.Topic}: a command was ignored. Send {Topics.On} or {Topics.Off}.");
    }

    private void Set(string topic, bool on) => Set(topic, on ? Topics.On : Topics.Off);

    private void Set(string topic, string text) => state.Set(new Message(topic, Encoding.UTF8.GetBytes(text)));
}
