using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json;
using Qmod.Classification;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Service.Tests;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>From a camera's frames to a real ntfy server on loopback.</summary>
public sealed class NtfyServerTests : IDisposable
{
    private const int Skipped = 77;

    private readonly ServiceBench bench = new();
    private Process? server;

    public void Dispose()
    {
        server?.Kill();
        server?.WaitForExit();
        server?.Dispose();
        bench.Dispose();
    }

    [Fact]
    public async Task AVisitArrivesOnceWithItsNameAndItsPicture()
    {
        string topic = $"{StartServer()}/door";
        string text = $"ntfy.url = '{topic}'\nntfy.cooldown = 0\ndevice.page_url = 'https://pi.local:8765'";
        bench.Options = bench.Options with { CreateClassifier = () => new PersonClassifier() };
        bench.Configuration = bench.Configuration with
        {
            Visits = new VisitSettings(),
            Listeners = ConfigurationLoader.Parse(text, bench.Scratch["a.toml"]).Listeners,
        };

        bench.Play(ServiceBench.Crossing(100), _ => Assert.True(bench.Service!.Looked.Wait(Waiting.Patience)));

        using HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
        string messages = await client.GetStringAsync($"{topic}/json?poll=1", TestContext.Current.CancellationToken);
        JsonElement alert = JsonElement.Parse(Assert.Single(messages.TrimEnd().Split('\n')));
        Assert.StartsWith("Person at 12:00:0", alert.GetProperty("message").GetString());
        Assert.Matches("^[0-9a-f]{32}$", alert.GetProperty("sequence_id").GetString());
        Assert.Equal("https://pi.local:8765/#/visit/main/1", alert.GetProperty("click").GetString());
        string? picture = alert.GetProperty("attachment").GetProperty("url").GetString();
        Assert.Equal([0xff, 0xd8], (await client.GetByteArrayAsync(picture, TestContext.Current.CancellationToken))[..2]);
    }

    [Theory]
    [InlineData(true, null)]
    [InlineData(false, "it took the words, but not the picture")]
    public void ATestAlertSaysWhetherPicturesAreTaken(bool takesPictures, string? problem)
    {
        string text = $"ntfy.url = '{StartServer(takesPictures)}/door'";
        ITestable ntfy = (ITestable)ConfigurationLoader.Parse(text, bench.Scratch["a.toml"]).Listeners[0];
        Assert.Equal(problem, ntfy.SendTest([.. FakeService.Picture, .. new byte[1_500_000]], default)?.Split(':')[0]);
    }

    [Fact]
    public async Task AProbeIsAnsweredAndNeitherPublishedNorCounted()
    {
        string topic = $"{StartServer()}/door";
        var ntfy = (AlertSettings)ConfigurationLoader.Parse($"ntfy.url = '{topic}?p=5'", bench.Scratch["a.toml"]).Listeners[0];
        Attempt attempt = new(Waiting.Patience, TestContext.Current.CancellationToken);
        Assert.Null(ntfy.Send(new Alert("a", "Words", default), attempt));

        Assert.Equal(HttpStatusCode.BadRequest, ntfy.Probe(attempt)?.Status);

        using HttpClient client = new(new SocketsHttpHandler { UseProxy = false });
        Assert.Single((await client.GetStringAsync($"{topic}/json?poll=1", attempt.Cancellation)).TrimEnd().Split('\n'));
        Assert.Equal(1, ntfy.AskCountOfToday(attempt));
    }

    private string StartServer(bool takesPictures = true)
    {
        (int status, byte[] path) = Programs.Run(Path.Combine(Repository.Root, "tests/Qmod.Integrations.Tests/find-ntfy"));
        Assert.SkipWhen(status == Skipped, "micromamba, which installs ntfy, is not on the path");
        Assert.Equal(0, status);
        Loopback.Refuse(out int port).Dispose();
        string address = $"127.0.0.1:{port}";
        string[] arguments =
        [
            "serve", "--listen-http", address, "--base-url", $"http://{address}",
            "--attachment-cache-dir", takesPictures ? bench.Scratch["ntfy"] : "",
        ];
        server = Process.Start(
            new ProcessStartInfo(Encoding.UTF8.GetString(path).Trim(), arguments) { RedirectStandardError = true })!;
        Assert.Contains("Listening on", server.StandardError.ReadLine());

        // ntfy writes that line before it opens the port.
        Waiting.Until(() => server.HasExited || Loopback.Accepts(port));
        return $"http://{address}";
    }

    private sealed class PersonClassifier : IClassifier
    {
        public Look Look(Crop crop) => new(Person: 1, 0, 0);

        public void Dispose()
        {
        }
    }
}
