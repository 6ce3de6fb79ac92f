using MQTTnet;
using static MQTTnet.Protocol.MqttQualityOfServiceLevel;

namespace Qmod.Integrations;

/// <summary>Brief connections to a broker, under a name of their own so that the service's is not thrown off.</summary>
internal static class BrokerProbe
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <returns>Null if the broker took it; else the cause and the remedy.</returns>
    public static string? Publish(Broker broker, string topic, string payload) => Connect(
        broker, (client, limit) => client.PublishStringAsync(topic, payload, AtLeastOnce, retain: false, limit)).Result;

    /// <summary>Whether anyone may connect, whatever login qmod itself has been given.</summary>
    public static bool AdmitsStrangers(Broker broker) => Connect(
        broker with { Username = null, Password = null, PasswordFile = null, CertificateFile = null, KeyFile = null },
        (_, _) => Task.CompletedTask).Result is null;

    private static async Task<string?> Connect(Broker broker, Func<IMqttClient, CancellationToken, Task> errand)
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        using CancellationTokenSource limit = new(Patience);
        try
        {
            MqttClientOptions options = broker.CreateOptions().WithClientId($"qmod{Guid.NewGuid():N}"[..23]).Build();
            MqttClientConnectResult result = await client.ConnectAsync(options, limit.Token);
            if (result.ResultCode != MqttClientConnectResultCode.Success)
                return $"It refused the connection ({result.ResultCode}). Check mqtt.username and the password.";
            await errand(client, limit.Token);
            await client.DisconnectAsync(new MqttClientDisconnectOptions(), limit.Token);
            return null;
        }
        catch (Exception exception)
        {
            return limit.IsCancellationRequested
                ? "It gave no answer. Check mqtt.host and the network."
                : BrokerLink.Explain(exception);
        }
    }
}
