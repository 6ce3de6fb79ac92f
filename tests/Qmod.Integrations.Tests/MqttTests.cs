using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

public sealed class MqttTests : IDisposable
{
    private const string Availability = "qmod/gate/availability";

    private readonly FakeService service = new() { Zones = ["Drive", "Tür #1/+"] };
    private readonly Mosquitto broker;

    public MqttTests() => broker = new Mosquitto(service.Folder).Start();

    public void Dispose()
    {
        broker.Dispose();
        service.Dispose();
    }

    [Fact]
    public void DiscoveredEntitiesFollowTheService()
    {
        using Subscriber home = new(broker);
        using IServiceListener listener = Start();
        home.Await(Availability, "online");
        JsonNode[] entities =
            [.. home.Topics.Where(topic => topic.StartsWith("homeassistant/", StringComparison.Ordinal)).Select(home.Json)];
        string Topic(string entity, string key = "state_topic") =>
            (string)entities.Single(node => (string?)node["name"] == entity)[key]!;

        listener.Hear(new MotionNotice(["Tür #1/+"]));
        listener.Show(service.Status with { Faults = [FakeService.Unplugged] });
        listener.Hear(FakeService.Notice(7, "Tür #1/+"));
        listener.Hear(new ViewNotice(FakeService.Notice(7).Record, null) { Best = new byte[] { 1, 2 } });
        listener.Hear(new ArmNotice(false));
        home.Await(Topic("Armed"), "OFF");
        Qmod.Tests.Waiting.Until(() => home.All(Topic("Best picture", "image_topic")).Length > 0);

        Assert.Equal([1, 2], home.Bytes(Topic("Best picture", "image_topic")));
        Assert.Equal(11, entities.Select(node => (string?)node["unique_id"]).Distinct().Count());
        Assert.All(entities, node => Assert.Equal(Availability, (string?)node["availability_topic"]));
        Assert.Equal(["OFF", "ON"], home.All(Topic("Motion")));
        Assert.Equal(["OFF", "ON"], home.All(Topic("Motion Tür #1/+")));
        Assert.Equal(["OFF"], home.All(Topic("Motion Drive")));
        Assert.Equal(["OFF", "ON"], home.All(Topic("Fault")));
        Assert.Equal(FakeService.Unplugged.Message, (string?)home.Json(Topic("Fault", "json_attributes_topic"))["camera"]);
        Assert.Equal(FakeService.Picture, home.Bytes(Topic("Last detection", "image_topic")));
        Assert.Equal(7, (int?)home.Json("qmod/gate/event")["event"]!["sequence"]);
        Assert.Equal("qmod/gate/armed/set", Topic("Armed", "command_topic"));
    }

    [Fact]
    public void TopicsKeepTheirPromisedNames()
    {
        service.Zones = ["Drive"];
        using Subscriber home = new(broker);
        using IServiceListener listener = Start();
        home.Await(Availability, "online");

        string[] classes = ["animal", "person", "unknown", "vehicle"];
        Assert.Equal(
            [
                .. classes.Select(name => $"homeassistant/binary_sensor/qmod_gate/class_{name}/config"),
                "homeassistant/binary_sensor/qmod_gate/fault/config", "homeassistant/binary_sensor/qmod_gate/motion/config",
                "homeassistant/binary_sensor/qmod_gate/zone_drive/config", "homeassistant/image/qmod_gate/best/config",
                "homeassistant/image/qmod_gate/picture/config", "homeassistant/switch/qmod_gate/armed/config",
                "qmod/gate/armed", Availability, .. classes.Select(name => $"qmod/gate/class/{name}"), "qmod/gate/fault",
                "qmod/gate/faults", "qmod/gate/motion", "qmod/gate/zone/drive/motion",
            ],
            home.Topics);
    }

    [Fact]
    public void BriefAlarmsAreAllSent()
    {
        using Subscriber home = new(broker);
        using IServiceListener listener = Start();
        home.Await(Availability, "online");

        foreach (bool motion in new[] { true, true, false, true, false })
            listener.Hear(new MotionNotice(motion ? [] : null));

        Assert.Equal(["OFF", "ON", "OFF", "ON", "OFF"], home.AwaitCount("qmod/gate/motion", 5));
    }

    [Fact]
    public void OnlyFreshClearCommandsArmAndOnlyTheNamedDevice()
    {
        using FakeService other = new();
        using Subscriber home = new(broker);
        home.Publish("qmod/gate/armed/set", "OFF", retain: true);
        using IServiceListener gate = Start(), barn = other.Start(Configuration("barn", broker.Port));
        home.Await(Availability, "online");
        home.Await("qmod/barn/availability", "online");

        foreach (string command in new[] { "maybe", new string('x', 5000), "on\n", "OFF" })
            home.Publish("qmod/gate/armed/set", command);
        home.Publish("qmod/barn/armed/set", "OFF");
        Waiting.Until(() => service.ArmRequests.Count >= 2 && !other.ArmRequests.IsEmpty, "the commands");

        Assert.Equal([true, false], service.ArmRequests);
        Assert.Equal([false], other.ArmRequests);
        Assert.Contains("retained command was ignored", service.Logged);
        Assert.Equal(["online"], home.All(Availability));
    }

    [Fact]
    public void StateAndMissedEventsReturnAfterABrokerRestart()
    {
        using IServiceListener listener = Start();
        using (Subscriber before = new(broker))
            before.Await(Availability, "online");

        broker.Stop();
        service.AwaitLog("warning");
        listener.Hear(FakeService.Notice(1));
        listener.Hear(new MotionNotice([]));
        broker.Start();

        using Subscriber home = new(broker);
        home.Await(Availability, "online");
        home.Await("qmod/gate/motion", "ON");
        home.AwaitCount("homeassistant/switch/qmod_gate/armed/config", 1);
        home.AwaitCount("qmod/gate/picture", 1);
        Assert.Equal(FakeService.Picture, home.Bytes("qmod/gate/picture"));
        home.Publish("qmod/gate/armed/set", "OFF");
        Waiting.Until(() => !service.ArmRequests.IsEmpty, "a command after the restart");
    }

    [Fact]
    public async Task ACutLineTriggersTheLastWillAndEventsWaitForTheNext()
    {
        using Subscriber home = new(broker);
        using TcpListener line = Loopback.Listen(out int port);
        using IServiceListener listener = service.Start(Configuration("gate", port));
        using (await PatchThrough(line))
            home.Await(Availability, "online");

        home.Await(Availability, "offline");
        listener.Hear(FakeService.Notice(1));
        listener.Hear(FakeService.End(1));

        using (await PatchThrough(line))
            home.AwaitCount("qmod/gate/event", 2);
        Assert.Equal(
            ["event_start", "event_end"], home.All("qmod/gate/event").Select(text => (string?)JsonNode.Parse(text)!["type"]));
    }

    [Fact]
    public void AReloadKeepsTheConnectionAndChangesOnlyTheTopicsThatDiffer()
    {
        using Subscriber home = new(broker);
        using IServiceListener listener = Start("allow_arming = false");
        listener.Hear(FakeService.Notice(1));
        home.AwaitCount("qmod/gate/event", 1);

        service.Zones = ["Lawn"];
        listener.Configure(service.Read(Configuration("Gate", broker.Port) + "picture = false"));

        home.Await("qmod/gate/zone/lawn/motion", "OFF");
        home.Await("qmod/gate/zone/drive/motion", "");
        home.Await("qmod/gate/picture", "");
        Waiting.Until(() =>
        {
            home.Publish("qmod/gate/armed/set", "OFF");
            return !service.ArmRequests.IsEmpty;
        });
        Assert.Equal(("online", "OFF"), (Assert.Single(home.All(Availability)), Assert.Single(home.All("qmod/gate/motion"))));
    }

    [Fact]
    public void ADeadBrokerIsAProblemAndItsEventsGoToTheNext()
    {
        using Socket dead = Loopback.Refuse(out int port);
        using Subscriber home = new(broker);
        using IServiceListener listener = service.Start(Configuration("gate", port));
        listener.Hear(FakeService.Notice(1));
        service.AwaitLog("Trying again");
        Assert.Contains("refused", listener.Problem);

        listener.Configure(service.Read(Configuration("barn", broker.Port)));

        home.AwaitCount("qmod/barn/event", 1);
        Assert.Equal((null, 0), (listener.Problem, service.Dropped));
    }

    [Theory]
    [InlineData("", "binary_sensor")]
    [InlineData("username = 'anyone'\npassword = 'at all'", "switch")]
    public void ABrokerThatNeedsNoLoginCannotDisarm(string login, string entity)
    {
        using Subscriber home = new(broker);
        using IServiceListener listener = service.Start(Configuration("gate", broker.Port, allowsArming: false) + login);
        home.Await(Availability, "online");
        home.AwaitCount($"homeassistant/{entity}/qmod_gate/armed/config", 1);

        home.Publish("qmod/gate/armed/set", "OFF");
        home.Publish("qmod/gate/armed/set", "ON");

        Waiting.Until(() => login == "" || !service.ArmRequests.IsEmpty);
        Assert.Equal(login == "" ? [] : [true], service.ArmRequests);
    }

    [Fact]
    public void NewsOutlastsARestart()
    {
        using Socket dead = Loopback.Refuse(out int port);
        using (IServiceListener before = service.Start(Configuration("gate", port)))
            before.Hear(FakeService.Visit(7, "person"));

        using Subscriber home = new(broker);
        using IServiceListener listener = Start();

        home.AwaitCount("qmod/gate/event", 1);
        Assert.Equal(7, (int?)home.Json("qmod/gate/event")["visit"]!["visit"]);
    }

    [Fact]
    public void APictureThatIsTooLargeIsGivenUpAndTheNewsGoesOn()
    {
        using Mosquitto strict = new Mosquitto(Directory.CreateDirectory(service.PathOf("strict")).FullName,
            "allow_anonymous true\nmax_packet_size 10000").Start();
        using Subscriber home = new(strict);
        using IServiceListener listener = service.Start(Configuration("gate", strict.Port));
        home.Await(Availability, "online");

        listener.Hear(FakeService.Notice(1) with { Picture = new byte[20_000] });

        service.AwaitLog("hangs up on messages of 20000 bytes");
        listener.Hear(FakeService.End(1));
        home.AwaitCount("qmod/gate/event", 2);
        home.Await(Availability, "online");
    }

    [Fact]
    public void StoppingSaysOfflineAndLeavesNoMotion()
    {
        using Subscriber home = new(broker);
        using (IServiceListener listener = Start())
        {
            listener.Hear(new MotionNotice(["Drive"]));
            home.Await("qmod/gate/zone/drive/motion", "ON");
        }

        home.Await(Availability, "offline");
        Assert.Equal(("OFF", "OFF"), (home.All("qmod/gate/motion").Last(), home.All("qmod/gate/zone/drive/motion").Last()));
        Assert.DoesNotContain("warning", service.Logged);
    }

    [Fact]
    public void WhatTheConfigurationNoLongerHasLeavesTheBroker()
    {
        using Subscriber home = new(broker);
        using (IServiceListener old = Start())
        {
            old.Hear(FakeService.Notice(1));
            home.AwaitCount("qmod/gate/event", 1);
        }

        service.Zones = ["Lawn"];
        using IServiceListener listener = Start("picture = false\nallow_arming = false");
        string[] gone =
        [
            "qmod/gate/zone/drive/motion", "qmod/gate/picture", "homeassistant/binary_sensor/qmod_gate/zone_drive/config",
            "homeassistant/switch/qmod_gate/armed/config", "homeassistant/image/qmod_gate/picture/config",
        ];
        foreach (string topic in gone)
            home.Await(topic, "");

        using Subscriber newcomer = new(broker);
        Assert.Empty(newcomer.Topics.Intersect(gone));
        Assert.Contains("homeassistant/binary_sensor/qmod_gate/zone_lawn/config", newcomer.Topics);
        Assert.Contains("homeassistant/binary_sensor/qmod_gate/armed/config", newcomer.Topics);
    }

    [Fact]
    public void ASecondServiceOfTheSameNameStaysOffTheBrokerUntilTheFirstHasGone()
    {
        using Subscriber home = new(broker);
        IServiceListener first = Start();
        home.Await(Availability, "online");
        using IServiceListener second = Start();
        Waiting.Until(() => second.Problem?.Contains("Another qmod on this board") == true);
        Assert.Null(first.Problem);
        Assert.Single(home.All(Availability));

        first.Dispose();
        Waiting.Until(() => second.Problem is null);
    }

    private static string Configuration(string device, int port, bool allowsArming = true) =>
        $"[device]\nname = '{device}'\n[mqtt]\nhost = '127.0.0.1'\nport = {port}\n"
        + (allowsArming ? "allow_arming = true\n" : "");

    private IServiceListener Start(string more = "") =>
        service.Start(Configuration("Gate", broker.Port, allowsArming: !more.Contains("allow_arming")) + more);

    /// <summary>Joins the next caller to the broker until the result is disposed.</summary>
    private async Task<IDisposable> PatchThrough(TcpListener line)
    {
        NetworkStream device = new(await line.AcceptSocketAsync(TestContext.Current.CancellationToken), ownsSocket: true);
        TcpClient upstream = new();
        await upstream.ConnectAsync(IPAddress.Loopback, broker.Port, TestContext.Current.CancellationToken);
        _ = device.CopyToAsync(upstream.GetStream());
        _ = upstream.GetStream().CopyToAsync(device).ContinueWith(_ => device.Dispose(), TaskScheduler.Default);
        return upstream;
    }
}
