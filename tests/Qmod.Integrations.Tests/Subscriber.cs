using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using System.Text.Json.Nodes;
using MQTTnet;
using MQTTnet.Protocol;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>Another client of the broker, in Home Assistant's place: it hears every topic.</summary>
internal sealed class Subscriber : IDisposable
{
    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<(string Topic, byte[] Payload)> heard = new();

    public Subscriber(Mosquitto broker)
    {
        client.ApplicationMessageReceivedAsync += arrived =>
        {
            heard.Enqueue((arrived.ApplicationMessage.Topic, arrived.ApplicationMessage.Payload.ToArray()));
            return Task.CompletedTask;
        };
        client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.OpenPort).Build()).Wait();
        client.SubscribeAsync("#").Wait();

        // Retained messages come before anything new, so after this echo they have all arrived.
        string marker = Guid.NewGuid().ToString();
        Publish("marker", marker);
        Await("marker", marker);
    }

    public string[] Topics =>
        [.. heard.Select(message => message.Topic).Distinct().Where(topic => topic != "marker").Order(StringComparer.Ordinal)];

    public string[] All(string topic) =>
        [.. heard.Where(message => message.Topic == topic).Select(message => Encoding.UTF8.GetString(message.Payload))];

    /// <summary>It waits for the topic, as the outbox's messages keep no order with those of the state.</summary>
    public byte[] Bytes(string topic)
    {
        AwaitCount(topic, 1);
        return heard.Last(message => message.Topic == topic).Payload;
    }

    public JsonNode Json(string topic) => JsonNode.Parse(Bytes(topic))!;

    public void Await(string topic, string payload) =>
        Waiting.Until(() => All(topic).LastOrDefault() == payload, $"{topic} = {payload}");

    public string[] AwaitCount(string topic, int count)
    {
        Waiting.Until(() => All(topic).Length >= count, $"{count} messages in {topic}");
        return All(topic);
    }

    public void Publish(string topic, string payload, bool retain = false) =>
        client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain).Wait();

    public void Dispose() => client.Dispose();
}
