using System.Text.Json;
using Qmod.Capture;
using Qmod.Edge.Commands;
using Qmod.Edge.Commands.Inspection;
using Qmod.Edge.Tests.Analysis;

namespace Qmod.Edge.Tests.Inspection;

/// <summary>Real cameras, chips and device permissions are in tests/rig/cases/camera-formats.</summary>
public sealed class DoctorTests : AnalysisTest
{
    [Fact]
    public void AWorkingSetUpHasNoProblem()
    {
        WriteScene(Parked with { Frames = 2 });

        (_, JsonElement[] checks) = Examine($"[camera]\nsource = '{At("scene.y4m")}'\n[storage]\nsave_events = false");

        Assert.Contains(checks, check => Field(check, "message").Contains("gives frames", StringComparison.Ordinal));
        Assert.Empty(ProblemTopics(checks).Intersect(["config", "camera", "gpio", "disk"]));
    }

    [Fact]
    public void EveryProblemHasItsRemedy()
    {
        (int status, JsonElement[] checks) = Examine("""
            [camera]
            source = "/dev/v4l/by-id/absent"
            [storage]
            directory = "events"
            min_free_megabytes = 9000000
            [[output]]
            chip = "absent"
            line = 17
            """);

        Assert.Equal(1, status);
        Assert.Superset(new HashSet<string> { "camera", "gpio", "disk" }, ProblemTopics(checks));
        Assert.All(checks, check => Assert.Equal(Field(check, "status") == "ok", Field(check, "remedy").Length == 0));
    }

    [Fact]
    public void ABrokenConfigurationIsAFindingAndTheRestGoesOn()
    {
        (int status, JsonElement[] checks) = Examine("[camera]\nsorce = 'rtsp://me:secret@camera.invalid/'");

        Assert.Equal(1, status);
        Assert.Contains("config", ProblemTopics(checks));
        Assert.Equal("gpio", Field(checks[^1], "topic"));
        Assert.DoesNotContain(checks, check => check.ToString().Contains("secret", StringComparison.Ordinal));
    }

    [Fact]
    public void ABundleHasWhatABugReportNeedsAndNoSecret()
    {
        string file = WriteText("a.toml", """
            # The gate's code is secret-1.
            [camera]
            source = "rtsp://me:secret-2@127.0.0.1:0/secret-3"
            rotate = 90
            [mqtt]
            password = "secret-4"
            pasword = "secret-5"
            [commands]
            on_event_start = ["notify", "--token", "secret-6"]
            """);

        CommandLine.Run(
            ["doctor", "--config", file, "--socket", At("socket"), "--bundle", At("r.txt")], TextWriter.Null, TextWriter.Null);

        string report = File.ReadAllText(At("r.txt"));
        Assert.DoesNotContain("secret-", report, StringComparison.Ordinal);
        Assert.Matches(
            @"(?s)== Versions ==\nqmod \d.*ffmpeg version.*== Checks ==.*gpio.*== Bench ==.*320.*rotate = 90.*== Log ==", report);
        AssertRefused(2, "a.toml", "doctor", "--bundle", file);
    }

    [Theory]
    [InlineData("0", 48_000, "Ok Ok", "none since boot")]
    [InlineData("50005", 48_000, "Ok Problem", "voltage is too low")]
    [InlineData("50000", 48_000, "Ok Warning", "has been too low")]
    [InlineData("e0006", 84_000, "Warning Problem", "slowed to cool")]
    public void APisHeatAndPowerFlagsAreExplained(string flags, int millidegrees, string severities, string words)
    {
        Put("sys/devices/platform/soc/soc:firmware/get_throttled", flags);
        Put("sys/class/thermal/thermal_zone0/temp", $"{millidegrees}");
        Put("sys/class/thermal/thermal_zone1/type", "PMIC-Die");
        Put("sys/class/thermal/thermal_zone1/temp", "100000");

        Finding[] findings = [.. HeatAndPowerChecks.Run(new SystemFiles(At("root")))];

        Assert.Equal(severities, string.Join(' ', findings.Select(finding => finding.Severity)));
        Assert.Contains(words, findings[1].Message, StringComparison.Ordinal);
    }

    [Fact]
    public void TheBoardIsNamed()
    {
        Put("proc/device-tree/model", "Raspberry Pi 4 Model B Rev 1.4\0");

        Assert.Matches("^Raspberry Pi 4 Model B Rev 1.4: ", BoardChecks.Run(new SystemFiles(At("root"))).First().Message);
    }

    [Fact]
    public void TheServicesUserIsJudgedWhoeverAsks()
    {
        Put("etc/passwd", "qmod:x:54321:54321::/var/lib/qmod:/usr/sbin/nologin");
        Account account = Account.OfService(new SystemFiles(At("root")));

        Assert.Null(PermissionChecks.CheckDevice(account, "/dev/null"));
        Assert.Equal($"user qmod may not enter {At("")}", PermissionChecks.CheckStorage(account, At("root/events"))?.Message);
        Assert.Equal(
            "Run: sudo install -d -o qmod '/usr/my events'", PermissionChecks.CheckStorage(account, "/usr/my events")?.Remedy);
    }

    [Fact]
    public void FormatsWithTheSameSizesShareTheirLines() => Assert.Equal(
        ["yuyv, nv12:", "  640x480@30", "mjpeg:", "  1280x720"],
        CameraChecks.ModeLines(
        [
            new(CameraFormat.Yuyv, 640, 480, 15), new(CameraFormat.Yuyv, 640, 480, 30),
            new(CameraFormat.Nv12, 640, 480, 30), new(CameraFormat.Mjpeg, 1280, 720, 0),
        ]));

    private static string Field(JsonElement check, string name) => check.GetProperty(name).GetString() ?? "";

    private static HashSet<string> ProblemTopics(JsonElement[] checks) =>
        [.. checks.Where(check => Field(check, "status") == "problem").Select(check => Field(check, "topic"))];

    private (int Status, JsonElement[] Checks) Examine(string configuration)
    {
        using StringWriter output = new(), error = new();
        int status = CommandLine.Run(
            ["doctor", "--json", "--config", WriteText("a.toml", configuration), "--socket", At("socket")], output, error);
        Assert.Equal("", error.ToString());
        return (status, OfType([.. output.ToString().TrimEnd().Split('\n').Select(line => JsonElement.Parse(line))], "check"));
    }

    private void Put(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At($"root/{path}"))!);
        WriteText($"root/{path}", text + "\n");
    }
}
