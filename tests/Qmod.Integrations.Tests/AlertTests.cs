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

    public AlertTests()
    {
        (server, service.Clock) = (new HttpReceiver(service.Folder, out port), clock);
        clock.Wall = FakeService.Notice(1).Record.Time;
    }

    private string Ntfy => $"device.name = 'gate'\n[ntfy]\nurl = 'http://127.0.0.1:{port}/topic'\ntimeout = 60\n";

    private string Telegram => "device.name = 'gate'\n[telegram]\ntoken = '12:s3cret'\nchat_id = -1001234567890\ntimeout = 60\n"
        + $"url = 'http://127.0.0.1:{port}'\n";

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
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true) { Time = clock.Wall });

        Request[] requests = await served;
        Assert.StartsWith("POST /topic?title=gate&priority=4&filename=best.jpg&message=", requests[0].Head[0]);
        Assert.Equal($"Motion in {Zone} at 05:04:05 (visit 1)", MessageOf(requests[0]));
        Assert.Contains("Authorization: Bearer tk_abc", requests[0].Head);
        Assert.Equal(FakeService.Picture, requests[0].Bytes);
        Assert.Equal("Fault (camera): The camera was unplugged.", Encoding.UTF8.GetString(requests[1].Bytes));
    }

    [Fact]
    public async Task TelegramGetsAFormAndItsReasonsAreLoggedWithoutTheToken()
    {
        using IServiceListener listener = StartTelegram();
        Task<Request[]> served = server.Serve(tls: false, Ok, """403 Forbidden|{"description":"bot 12:s3cret was kicked"}""");

        listener.Hear(Visit(1));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true));

        Request[] requests = await served;
        Assert.Equal(
            ["POST /bot12:s3cret/sendPhoto HTTP/1.1", "POST /bot12:s3cret/sendMessage HTTP/1.1"],
            requests.Select(request => request.Head[0]));
        string form = Encoding.UTF8.GetString(requests[0].Bytes);
        Assert.Contains("name=\"chat_id\"\r\n\r\n-1001234567890\r\n", form);
        Assert.Contains($"name=\"caption\"\r\n\r\ngate: Motion in {Zone} at 05:04:05 (visit 1)\r\n", form);
        Assert.Contains("name=\"photo\"; filename=\"best.jpg\"", form);
        Assert.True(requests[0].Bytes.AsSpan().IndexOf(FakeService.Picture) > 0);
        service.AwaitLog("answered 403. Check telegram.token and telegram.chat_id. It says: bot 12:… was kicked.");
        Assert.DoesNotContain("s3cret", service.Logged);
    }

    [Fact]
    public async Task TelegramsCaptionEndsInTheWholeLinkHoweverLongItsWordsAre()
    {
        using IServiceListener listener = service.Start($"device.page_url = 'http://pi:8765'\n{Telegram}");
        Task<Request[]> served = server.Serve(tls: false, Ok);

        listener.Hear(Visit(3, zone: new string('z', 2000)));

        string caption = Encoding.UTF8.GetString((await served)[0].Bytes).Split("\"caption\"\r\n\r\n")[1].Split("\r\n")[0];
        Assert.EndsWith("z…\nhttp://pi:8765/#/visit/main/3", caption);
        Assert.Equal(1024, caption.Length);
    }

    [Fact]
    public async Task TelegramIsFollowedToAGroupsNewNumberAndGetsTheVideoAfterTheAlert()
    {
        using IServiceListener listener = StartTelegram("video = true");
        Task<Request[]> served = server.Serve(tls: false, """400 Bad|{"parameters":{"migrate_to_chat_id":-1009}}""", Ok, Ok);
        File.WriteAllText(service.PathOf("visit.mp4"), "frames");

        listener.Hear(Visit(1));
        listener.Hear(new VisitVideoNotice(Visit(1).Record with { Video = service.PathOf("visit.mp4") }));

        Waiting.Until(() =>
        {
            clock.Pass(TimeSpan.FromSeconds(0.1));
            return served.IsCompleted;
        });
        Request[] requests = await served;
        Assert.Equal("POST /bot12:s3cret/sendVideo HTTP/1.1", requests[2].Head[0]);
        Assert.All(requests[1..], request => Assert.Contains("\r\n-1009\r\n", Encoding.UTF8.GetString(request.Bytes)));
        Assert.Contains("\r\nframes\r\n", Encoding.UTF8.GetString(requests[2].Bytes));
    }

    [Theory]
    [InlineData("ntfy", "429 Slow\r\nRetry-After: 90", 90, "answered 429")]
    [InlineData("ntfy", """429 Slow|{"code":42908,"error":"limit reached"}""", 600, "until midnight UTC")]
    [InlineData("telegram", """429 Slow|{"parameters":{"retry_after":77}}""", 77, "answered 429")]
    public async Task AWaitThatTheServerNamesIsKept(string name, string answer, int seconds, string words)
    {
        AlertSettings settings = (AlertSettings)service.Read(name == "ntfy" ? Ntfy : Telegram);
        using Outbox outbox = new(name, service);
        using Courier courier = new(outbox, new AlertRoute(() => settings, clock), service);
        outbox.Add(new VisitAlerts().Consider(Visit(1))!);
        Task served = server.Serve(tls: false, answer);

        Assert.Equal(TimeSpan.FromSeconds(seconds), courier.Step());
        Assert.Contains(words, courier.Problem);
        await served;
    }

    [Fact]
    public async Task TelegramIsProbedWithAQuestionThatShowsNothingInTheChat()
    {
        Task<Request[]> served = server.Serve(tls: false, Ok);
        Assert.Null(((AlertSettings)service.Read(Telegram)).Probe(new Attempt(Waiting.Patience, default)));
        Assert.Equal("POST /bot12:s3cret/getChat HTTP/1.1", Assert.Single(await served).Head[0]);
    }

    [Fact]
    public void AVisitAlertsOnceUnlessItGainsAPersonWhoWasNotTold()
    {
        VisitAlerts alerts = new();
        static VisitNotice Change(int number, VisitNotice like) =>
            like with { Stage = VisitStage.Change, Record = like.Record with { Visit = number } };
        VisitNotice[] notices =
        [
            Visit(1, "unknown", "a"), Change(1, Visit(1, "person", "a")), Change(1, Visit(2, "person", "a")),
            Visit(3, "animal", "b"), Change(3, Visit(4, "vehicle", "b")), Change(3, Visit(3, "person", "c")),
            Change(3, Visit(6, "person", "c")),
        ];

        Assert.Equal(
            ["motion in a", "animal in b", "person in c"],
            notices.Select(notice => alerts.Consider(notice)?.Text).OfType<string>());
    }

    [Fact]
    public async Task AServerThatTakesNoPicturesStillGetsTheWordsAndIsNotCountedAsDown()
    {
        using IServiceListener listener = StartNtfy("");
        Task<Request[]> served = server.Serve(tls: false, "400 Bad Request", Ok);

        listener.Hear(Visit(1));

        Assert.StartsWith("Motion in", Encoding.UTF8.GetString((await served)[1].Bytes));
        service.AwaitLog("ntfy.picture = false");
        Assert.Equal((null, 0), (listener.Problem, service.Dropped));
    }

    [Fact]
    public async Task TheHealthcheckIsPingedOnlyWhileFramesAreWatched()
    {
        using IServiceListener listener = service.Start($"healthcheck.url = 'http://127.0.0.1:{port}/ping'");
        Fault covered = new(FaultKind.CameraCovered, "camera covered", "");
        Task<Request[]> served = server.Serve(tls: false, Ok, "404 Not Found");
        void After(int seconds, ServiceStatus status)
        {
            clock.Pass(TimeSpan.FromSeconds(seconds));
            listener.Show(status);
        }

        After(0, service.Status with { Frames = 1 });
        After(5, service.Status with { Frames = 2 });
        After(60, service.Status with { Frames = 2 });
        After(60, service.Status with { Frames = 3, Faults = [covered] });
        After(60, service.Status with { Frames = 4, State = ServiceState.NoCamera });
        Assert.Null(listener.Problem);
        After(60, service.Status with { Frames = 5 });

        Assert.Contains("404", listener.Problem);
        Assert.All(await served, request => Assert.Equal("GET /ping HTTP/1.1", request.Head[0]));
    }

    private static string? MessageOf(Request request) => HttpUtility.ParseQueryString(request.Head[0].Split(' ')[1])["message"];

    private static VisitNotice Visit(long number, string name = "unknown", string zone = Zone) =>
        FakeService.Visit(number, name, zone) with { Time = DateTimeOffset.UnixEpoch.ToOffset(TimeSpan.FromHours(2)) };

    private IServiceListener StartNtfy(string more) => service.Start(Ntfy + more);

    private IServiceListener StartTelegram(string more = "") => service.Start(Telegram + more);
}
