using System.Text.Json.Nodes;
using Qmod.Service;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

public sealed class CommandListenerTests : IDisposable
{
    private readonly FakeService service = new();

    public void Dispose() => service.Dispose();

    [Fact]
    public void ValuesArriveInTheEnvironmentAsPlainText()
    {
        string zone = $"$(touch {service.PathOf("ran")}); `x` \"ü\"";
        using IServiceListener listener = Start($"on_event_start = 'env > {service.PathOf("env")}; echo \"$QMOD_ZONES\"'");

        listener.EventStarted(FakeService.Notice(7, zone));

        var values = File.ReadLines(service.PathOf("env")).Where(line => line.StartsWith("QMOD_", StringComparison.Ordinal))
            .Select(line => line.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(zone, values["QMOD_ZONES"]);
        Assert.Equal("7", values["QMOD_SEQUENCE"]);
        Assert.Equal("2026-01-02T03:04:05.000+00:00", values["QMOD_TIME"]);
        Assert.Equal("41.5", values["QMOD_LOG_LAMBDA"]);
        Assert.Equal("1 2 30 40", values["QMOD_BOX"]);
        Assert.Equal("/events/7/alarm.jpg", values["QMOD_PICTURE"]);
        Assert.Equal("", values["QMOD_SECONDS"]);
        Assert.Equal("event_start", (string?)JsonNode.Parse(values["QMOD_JSON"])!["type"]);
        Assert.False(File.Exists(service.PathOf("ran")));
        Assert.Empty(service.Logged);
    }

    [Fact]
    public void EachOccasionRunsItsOwnCommand()
    {
        string Note(string text) => $"['sh', '-c', 'echo {text} >> \"$0\"', '{service.PathOf("two words")}']";
        using IServiceListener listener = Start($"""
            on_event_end = {Note("end $QMOD_END_REASON $QMOD_SECONDS")}
            on_camera_fault = {Note("fault $QMOD_FAULT")}
            on_camera_ok = {Note("ok")}
            """);
        EventNotice notice = FakeService.Notice(1);
        EventEnd end = new(notice.Record.Time, 9, 2.5, EndReason.MaxLength);

        listener.EventStarted(notice);
        listener.EventEnded(notice with { Record = notice.Record with { End = end } });
        listener.FaultChanged(new Fault(FaultKind.Storage, "storage", "Full."), active: true);
        listener.FaultChanged(FakeService.Unplugged, active: true);
        listener.FaultChanged(FakeService.Unplugged, active: false);

        Assert.Equal(["end max_length 2.5", "fault camera", "ok"], File.ReadAllLines(service.PathOf("two words")));
    }

    [Fact]
    public void ACommandThatHangsIsKilledWithItsChildren()
    {
        using IServiceListener listener =
            Start($"timeout = 3\non_event_start = 'sleep 600 & echo $! > {service.PathOf("child")}; wait'");

        listener.EventStarted(FakeService.Notice(1));

        Assert.Contains("commands.on_event_start: killed after 3 s", service.Logged);
        string child = $"/proc/{File.ReadAllText(service.PathOf("child")).Trim()}/exe";
        Waiting.Until(() => new FileInfo(child).LinkTarget is null, "the child's end");
    }

    [Theory]
    [InlineData("'exit 3 # token-abc'", "exited with status 3")]
    [InlineData("['/no/such/program', 'token-abc']", "not found")]
    [InlineData("['/etc/passwd', 'token-abc']", "permissions")]
    public void AFailureIsLoggedOnceWithoutTheCommandsWords(string command, string expected)
    {
        using IServiceListener listener = Start($"on_event_start = {command}");

        listener.EventStarted(FakeService.Notice(1));
        listener.EventStarted(FakeService.Notice(2));

        Assert.Contains(expected, Assert.Single(service.Logged.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.DoesNotContain("token-abc", service.Logged);
    }

    private IServiceListener Start(string settings) => service.Start($"[commands]\n{settings}");
}
