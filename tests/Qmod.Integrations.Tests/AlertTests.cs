using System.Text;
using System.Web;
using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

public sealed class AlertTests : IDisposable
{
    private const string Zone = "Tür & <b>\"x\"", Ok = "200 OK";

    private readonly SteppedClock clock = new();
    private readonly FakeService service = new();
    private readonly HttpReceiver server;
    private readonly int port;

    public AlertTests() => (server, service.Clock) = (new HttpReceiver(service.Folder, out port), clock);

    public void Dispose()
    {
        server.Dispose();
        service.Dispose();
    }

    [Fact]
    public async Task NtfyGetsThePictureAsTheBodyAndTheWordsInTheQuery()
    {
        using IServiceListener listener = StartNtfy("token = 'tk_abc'");
        Task<Request[]> served = server.Serve(tls: false, Ok, Ok);

        listener.Hear(Visit(1));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true));

        Request[] requests = await served;
        Assert.StartsWith("POST /topic?title=gate&priority=4&filename=best.jpg&message=", requests[0].Head[0]);
        Assert.Equal($"Motion in {Zone} at 05:04:05", MessageOf(requests[0]));
        Assert.Contains("Authorization: Bearer tk_abc", requests[0].Head);
        Assert.Equal(FakeService.Picture, requests[0].Bytes);
        Assert.Equal("Fault (camera): The camera was unplugged.", Encoding.UTF8.GetString(requests[1].Bytes));
    }

    [Fact]
    public async Task TelegramGetsAFormAndItsTokenStaysOutOfTheLog()
    {
        using IServiceListener listener = service.Start(
            $"device.name = 'gate'\n[telegram]\nurl = 'http://127.0.0.1:{port}'\ntoken = '12:s3cret'\nchat_id = -1001234567890");
        Task<Request[]> served = server.Serve(tls: false, Ok, "401 Unauthorized");

        listener.Hear(Visit(1));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true));

        Request[] requests = await served;
        Assert.Equal(
            ["POST /bot12:s3cret/sendPhoto HTTP/1.1", "POST /bot12:s3cret/sendMessage HTTP/1.1"],
            requests.Select(request => request.Head[0]));
        string form = Encoding.UTF8.GetString(requests[0].Bytes);
        Assert.Contains("name=\"chat_id\"\r\n\r\n-1001234567890\r\n", form);
        Assert.Contains($"name=\"caption\"\r\n\r\ngate: Motion in {Zone} at 05:04:05\r\n", form);
        Assert.Contains("name=\"photo\"; filename=\"best.jpg\"", form);
        Assert.True(requests[0].Bytes.AsSpan().IndexOf(FakeService.Picture) > 0);
        Assert.Contains("answered 401. Check telegram.token", service.Logged);
        Assert.DoesNotContain("s3cret", service.Logged);
    }

    [Fact]
    public async Task TheCooldownDefersAndMergesButAPersonDoesNotWait()
    {
        using IServiceListener listener = StartNtfy("cooldown = 30");
        Task<Request[]> served = server.Serve(tls: false, Ok, Ok, Ok);

        foreach ((int number, string name) in new[] { (1, "animal"), (2, "person"), (3, "unknown"), (4, "vehicle") })
            listener.Hear(Visit(number, name, "gate"));
        listener.Show(service.Status);
        clock.Pass(TimeSpan.FromSeconds(30));
        listener.Show(service.Status);

        Assert.Equal(
            ["Animal in gate at 05:04:05", "Person in gate at 05:04:05", "Vehicle in gate at 05:04:05, and 1 more visit"],
            (await served).Select(MessageOf));
    }

    [Fact]
    public async Task AVisitAlertsOnceUnlessItGainsAPersonWhoWasNotTold()
    {
        using IServiceListener listener = StartNtfy("cooldown = 0");
        Task<Request[]> served = server.Serve(tls: false, Ok, Ok, Ok, Ok);
        void Change(int number, VisitNotice like) =>
            listener.Hear(like with { Stage = VisitStage.Change, Record = like.Record with { Visit = number } });

        listener.Hear(Visit(1, "unknown", "a"));
        Change(1, Visit(1, "person", "a"));
        Change(1, Visit(2, "person", "a"));
        listener.Hear(Visit(3, "animal", "b"));
        Change(3, Visit(4, "vehicle", "b"));
        Change(3, Visit(3, "person", "c"));
        Change(3, Visit(6, "person", "c"));
        listener.Hear(Visit(7, "vehicle", "d"));

        Assert.Equal(
            ["Motion in a", "Animal in b", "Person in c", "Vehicle in d"],
            (await served).Select(each => MessageOf(each)![..^12]));
    }

    [Fact]
    public async Task AServerThatTakesNoPicturesStillGetsTheWords()
    {
        using IServiceListener listener = StartNtfy("");
        Task<Request[]> served = server.Serve(tls: false, "400 Bad Request", Ok);

        listener.Hear(Visit(1));

        Assert.StartsWith("Motion in", Encoding.UTF8.GetString((await served)[1].Bytes));
        Assert.Contains("ntfy.picture = false", listener.Problem);
        Assert.Equal(0, service.Dropped);
    }

    private static string? MessageOf(Request request) => HttpUtility.ParseQueryString(request.Head[0].Split(' ')[1])["message"];

    private static VisitNotice Visit(long number, string name = "unknown", string zone = Zone) =>
        FakeService.Visit(number, name, zone) with { Time = DateTimeOffset.UnixEpoch.ToOffset(TimeSpan.FromHours(2)) };

    private IServiceListener StartNtfy(string more) =>
        service.Start($"device.name = 'gate'\n[ntfy]\nurl = 'http://127.0.0.1:{port}/topic'\n{more}");
}
