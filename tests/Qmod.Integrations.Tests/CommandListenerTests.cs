using System.Text.Json.Nodes;
using Qmod.Service;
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

        listener.Hear(FakeService.Notice(7, zone));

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
            on_zone_enter = {Note("$QMOD_TYPE $QMOD_ZONE $QMOD_SEQUENCE")}
            on_camera_fault = {Note("fault $QMOD_FAULT")}
            on_camera_ok = {Note("ok")}
            """);

        listener.Hear(FakeService.Notice(1));
        listener.Hear(new ZoneNotice(FakeService.Notice(1).Record, null, "gate"));
        listener.Hear(FakeService.End(1));
        listener.Hear(new FaultNotice(new Fault(FaultKind.Storage, "storage", "Full."), Active: true));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: true));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: false));

        Assert.Equal(
            ["zone_enter gate 1", "end max_length 2.5", "fault camera", "ok"], File.ReadAllLines(service.PathOf("two words")));
    }

    [Fact]
    public void ACommandThatHangsIsKilledWithItsChildren()
    {
        using IServiceListener listener =
            Start($"timeout = 3\non_event_start = 'sleep 600 & echo $! > {service.PathOf("child")}; wait'");

        listener.Hear(FakeService.Notice(1));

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

        listener.Hear(FakeService.Notice(1));
        listener.Hear(FakeService.Notice(2));

        Assert.Contains(expected, Assert.Single(service.Logged.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.DoesNotContain("token-abc", service.Logged);
    }

    [Fact]
    public void ACoveredCameraThatIsThenLostIsNotOk()
    {
        Fault covered = new(FaultKind.CameraCovered, "camera covered", "Dark.");
        using IServiceListener listener = Start("on_camera_ok = 'echo $QMOD_FAULT >> ok'");

        foreach ((Fault fault, bool active) in new[] { (covered, true), (FakeService.Unplugged, true), (covered, false) })
            listener.Hear(new FaultNotice(fault, active));
        Assert.False(File.Exists(service.PathOf("ok")));
        listener.Hear(new FaultNotice(FakeService.Unplugged, Active: false));
        Assert.Equal(["camera"], File.ReadAllLines(service.PathOf("ok")));
    }

    [Fact]
    public void AFailureStandsUntilItsCommandWorksOrIsChanged()
    {
        using IServiceListener listener = Start("on_event_start = 'false'");
        listener.Hear(FakeService.Notice(1));

        listener.Configure(service.Read("[commands]\non_event_start = 'false'\non_event_end = 'true'"));
        listener.Hear(FakeService.End(1));
        Assert.Equal("commands.on_event_start: exited with status 1.", listener.Problem);
        listener.Configure(service.Read("[commands]\non_event_start = 'true'"));
        Assert.Null(listener.Problem);
    }

    [Fact]
    public void TheStartOfMotionRunsPastTheTimeoutUntilTheEndStopsIt()
    {
        SteppedClock clock = new();
        service.Clock = clock;
        using IServiceListener listener = Start("""
            on_motion_start = 'echo $$ > pid; echo $QMOD_ZONES > zones; exec sleep 600'
            on_motion_end = 'kill $(cat pid) && echo $QMOD_TYPE > stopped'
            """);

        listener.Hear(new MotionNotice(["gate", "lawn"]));
        Waiting.Until(() => File.Exists(service.PathOf("zones")) && File.ReadAllText(service.PathOf("zones")) == "gate,lawn\n");
        clock.Pass(TimeSpan.FromHours(1));
        listener.Hear(new MotionNotice(null));

        Assert.Equal(("motion_end\n", null, ""), (File.ReadAllText(service.PathOf("stopped")), listener.Problem, service.Logged));
    }

    [Fact]
    public void AStartThatOutlivesTheMotionIsKilledAfterTheTimeout()
    {
        using IServiceListener listener =
            Start("timeout = 0.1\non_motion_start = 'echo $$ > pid.new; mv pid.new pid; exec sleep 600'");
        listener.Hear(new MotionNotice([]));
        Waiting.Until(() => File.Exists(service.PathOf("pid")));
        FileInfo Program() => new($"/proc/{File.ReadAllText(service.PathOf("pid")).Trim()}/exe");

        listener.Hear(new MotionNotice(null));

        Waiting.Until(() => Program().LinkTarget is null, "the command's end");
    }

    [Fact]
    public void RemovingTheCommandsDuringMotionStillRunsTheEnd()
    {
        using (IServiceListener listener = Start("on_motion_end = 'echo off >> lamp'"))
        {
            listener.Hear(new MotionNotice([]));
            listener.Configure(service.Read("[commands]\non_motion_start = 'true'"));
        }

        Assert.Equal(["off"], File.ReadAllLines(service.PathOf("lamp")));
    }

    private IServiceListener Start(string settings) => service.Start($"[commands]\n{settings}");
}
