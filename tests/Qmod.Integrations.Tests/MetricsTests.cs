using Qmod.Service;

namespace Qmod.Integrations.Tests;

public sealed class MetricsTests : IDisposable
{
    private readonly FakeService service = new() { Zones = ["a \"b\" \\ c"] };

    public void Dispose() => service.Dispose();

    [Fact]
    public void InMemoryEveryMetricIsKeptFresh()
    {
        string file = $"/dev/shm/qmod-{Guid.NewGuid()}.prom";
        using (IServiceListener listener = service.Start($"device.name = 'gate'\n[prometheus]\nfile = '{file}'"))
        {
            listener.Show(service.Status with { Frames = 1 });
            listener.Show(service.Status with
            {
                Frames = 12_000_000_000,
                LatencyMs = 25,
                LogLambda = double.NegativeInfinity,
                ActiveZones = service.Zones,
                Faults = [FakeService.Unplugged],
                Integrations = [new IntegrationStatus("mqtt", "Refused.", Waiting: 0, Dropped: 3)],
            });

            string[] lines = File.ReadAllLines(file);
            Assert.Contains("qmod_frames_total{device=\"gate\"} 12000000000", lines);
            Assert.Contains("# TYPE qmod_frames_total counter", lines);
            Assert.Contains("qmod_latency_seconds{device=\"gate\"} 0.025", lines);
            Assert.Contains("qmod_log_lambda{device=\"gate\"} -Inf", lines);
            Assert.Contains("qmod_fault{device=\"gate\",kind=\"camera\"} 1", lines);
            Assert.Contains("qmod_fault{device=\"gate\",kind=\"storage\"} 0", lines);
            Assert.Contains("""qmod_zone_motion{device="gate",zone="a \"b\" \\ c"} 1""", lines);
            Assert.Contains("qmod_integration_healthy{device=\"gate\",integration=\"mqtt\"} 0", lines);
            Assert.Contains("qmod_integration_dropped_total{device=\"gate\",integration=\"mqtt\"} 3", lines);
            Assert.True(File.GetUnixFileMode(file).HasFlag(UnixFileMode.OtherRead));
        }

        Assert.False(File.Exists(file));
    }

    [Fact]
    public void OnADiskAnIdleDeviceWritesNothing()
    {
        string file = Path.Combine(AppContext.BaseDirectory, $"{Guid.NewGuid()}.prom");
        Assert.SkipWhen(new DriveInfo(AppContext.BaseDirectory).DriveFormat == "tmpfs", "The checkout is not on a disk.");
        using IServiceListener listener = service.Start($"device.name = 'gate'\n[prometheus]\nfile = '{file}'");
        listener.Show(service.Status);
        File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch);

        for (int i = 1; i < 100; i++)
        {
            OutputStatus blinking = new("led", "heartbeat", "4", On: i % 2 == 0);
            listener.Show(service.Status with { Frames = i, UptimeSeconds = i, LogLambda = -i, Outputs = [blinking] });
        }

        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(file));

        listener.Show(service.Status with { Events = 1 });
        Assert.Contains("qmod_events_total{device=\"gate\"} 1", File.ReadAllLines(file));
    }

    [Fact]
    public void AnUnwritableFileIsLoggedOnce()
    {
        File.WriteAllText(service.PathOf("file"), "");
        using IServiceListener listener = service.Start("[prometheus]\nfile = 'file/qmod.prom'");

        listener.Show(service.Status);
        listener.Show(service.Status);

        Assert.Contains("cannot write", Assert.Single(service.Logged.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
