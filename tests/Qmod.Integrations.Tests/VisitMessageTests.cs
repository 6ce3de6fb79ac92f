using System.Text.Json;
using Qmod.Service;

namespace Qmod.Integrations.Tests;

/// <summary>How a visit reaches the integrations other than a phone.</summary>
public sealed class VisitMessageTests : IDisposable
{
    private const string Page = "device.page_url = 'http://pi:8765'\n", Link = "http://pi:8765/#/visit/main/7";

    private static readonly VisitNotice Walker = FakeService.Visit(7, "person", "gate");

    private readonly FakeService service = new();

    public void Dispose() => service.Dispose();

    [Fact]
    public async Task TheWebhookGetsItsRecordAndItsPicture()
    {
        using HttpReceiver server = new(service.Folder, out int port);
        using IServiceListener listener = service.Start($"{Page}[webhook]\nurl = 'http://127.0.0.1:{port}/'\npicture = true");
        Task<Request[]> served = server.Serve(tls: false, "200 OK");

        listener.Hear(Walker);

        JsonElement message = JsonElement.Parse((await served)[0].Bytes), visit = message.GetProperty("visit");
        Assert.Equal(("visit_start", 7), (message.GetProperty("type").GetString(), visit.GetProperty("visit").GetInt32()));
        Assert.Equal("""["person"]""", visit.GetProperty("classes").GetRawText());
        Assert.Equal(Link, message.GetProperty("link").GetString());
        Assert.Equal(FakeService.Picture, message.GetProperty("best_picture").GetBytesFromBase64());
    }

    [Fact]
    public void EachStageHasItsCommand()
    {
        const string Note = "'echo $QMOD_TYPE $QMOD_VISIT $QMOD_CLASSES $QMOD_ZONES $QMOD_CONFIRMED $QMOD_BEST >>heard'";
        using IServiceListener listener =
            service.Start($"[commands]\non_visit_start = {Note}\non_visit_change = {Note}\non_visit_end = {Note}");

        foreach (VisitStage stage in Enum.GetValues<VisitStage>())
            listener.Hear(Walker with { Stage = stage });

        Assert.Equal(
            ((string[])["start", "change", "end"]).Select(stage => $"visit_{stage} 7 person gate true /events/7/alarm.jpg"),
            File.ReadAllLines(service.PathOf("heard")));
    }

    [Fact]
    public void HomeAssistantGetsASensorForEachClassWhichAStopTurnsOff()
    {
        using Mosquitto broker = new Mosquitto(service.Folder).Start();
        using Subscriber home = new(broker);
        string configuration = $"{Page}device.name = 'gate'\n[mqtt]\nhost = '127.0.0.1'\nport = {broker.Port}";
        using (IServiceListener listener = service.Start(configuration))
        {
            home.AwaitCount("homeassistant/binary_sensor/qmod_gate/class_person/config", 1);
            listener.Show(service.Status with { ActiveClasses = ["person"] });
            listener.Hear(Walker);
            home.Await("qmod/gate/class/person", "ON");
            home.Await("qmod/gate/class/animal", "OFF");
            home.AwaitCount("qmod/gate/event", 1);
            Assert.Equal("visit_start", JsonElement.Parse(home.Bytes("qmod/gate/event")).GetProperty("type").GetString());
            Assert.Equal(Link, JsonElement.Parse(home.Bytes("qmod/gate/event")).GetProperty("link").GetString());
        }

        home.Await("qmod/gate/class/person", "OFF");
    }

    [Fact]
    public void TheMetricsCountEachClass()
    {
        Dictionary<string, long> counts = new() { ["person"] = 2 };
        ServiceStatus status = service.Status with { Visits = 3, VisitsByClass = counts, ActiveClasses = ["animal"] };
        string text = MetricsText.Steady("gate", status, []);
        Assert.Contains("\nqmod_visits_total{device=\"gate\"} 3\n", text);
        Assert.Contains("\nqmod_class_visits_total{device=\"gate\",class=\"person\"} 2\n", text);
        Assert.Contains("\nqmod_class_present{device=\"gate\",class=\"animal\"} 1\n", text);
    }
}
