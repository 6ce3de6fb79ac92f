using System.Net.Sockets;
using Qmod.Configuration;
using Qmod.Service.Tests;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>The integrations behind the real service.</summary>
public sealed class ServiceIntegrationTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void TheRelayClosesWhileTheBrokerTheWebhookAndACommandAllHang()
    {
        // It takes connections and never answers, which is worse than refusing them.
        using TcpListener silent = Loopback.Listen(out int port);
        string waiting = bench.Scratch["waiting"];
        Use($"""
            mqtt.host = '127.0.0.1'
            mqtt.port = {port}
            webhook.url = 'http://127.0.0.1:{port}/'
            webhook.timeout = 3600
            commands.on_camera_fault = 'touch {waiting}; while [ -e {waiting} ]; do sleep 0.1; done'
            commands.timeout = 3600
            """);

        // With no camera at first, there is a fault for all three to get stuck on.
        bench.Start();
        Waiting.Until(() => File.Exists(waiting) && silent.Pending());
        bench.Plug(ServiceBench.Crossing());
        Waiting.Until(() => bench.Switches("relay").StartsWith('1'));

        Assert.Equal(0, bench.Logged("webhook") + bench.Logged("commands."));
        File.Delete(waiting);
    }

    [Fact]
    public void AnEventReachesTheBrokerAndTheBrokerDisarms()
    {
        using Mosquitto broker = new Mosquitto(bench.Scratch.Path).Start();
        using Subscriber home = new(broker);
        Use($"device.name = 'gate'\nmqtt.host = '127.0.0.1'\nmqtt.port = {broker.Port}\nmqtt.allow_arming = true");
        bench.Start();
        home.Await("qmod/gate/availability", "online");

        bench.Plug(ServiceBench.Crossing());
        home.Await("qmod/gate/motion", "ON");
        home.AwaitCount("qmod/gate/picture", 1);
        home.Publish("qmod/gate/armed/set", "OFF");
        home.Await("qmod/gate/armed", "OFF");
        home.Await("qmod/gate/motion", "OFF");

        Assert.Equal([0xff, 0xd8], home.Bytes("qmod/gate/picture")[..2]);
        Assert.Equal(1, bench.Logged("Disarmed by MQTT"));
    }

    [Fact]
    public async Task AnIntegrationThatGoesOnFailingIsAFaultThatTheOthersTell()
    {
        using Socket dead = Loopback.Refuse(out int deadPort);
        using HttpReceiver server = new(bench.Scratch.Path, out int port);
        Use($"healthcheck.url = 'http://127.0.0.1:{deadPort}/'\nwebhook.url = 'http://127.0.0.1:{port}/'\nwebhook.timeout = 60");
        Task<Request[]> served = server.Serve(tls: false, "200 OK");

        bench.Play(ServiceBench.Quiet(40) with { FrameRate = 1 }, frame =>
        {
            if (frame == 7)
                Waiting.Until(() => bench.Status.Integrations.Any(each => !each.Healthy));
            if (frame == 39)
                Waiting.Until(() => served.IsCompleted);
        });

        Assert.Equal("integration healthcheck", (string?)Assert.Single(await served).Body["fault"]!["source"]);
        Assert.StartsWith("1", bench.Switches("fault"));
    }

    private void Use(string text) => bench.Configuration = bench.Configuration with
    {
        Listeners = [bench, .. ConfigurationLoader.Parse(text, bench.Scratch["qmod.toml"]).Listeners],
    };
}
