using System.Collections.Concurrent;
using System.Text;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>The service as a listener sees it, with a folder for the test's files.</summary>
internal sealed class FakeService : IServiceControl, IDisposable
{
    public static readonly byte[] Picture = [0xff, 0xd8, 0, 1, 2, 0xff, 0xd9];
    public static readonly Fault Unplugged = new(FaultKind.Camera, "camera", "The camera was unplugged.");

    private readonly StringBuilder text = new();
    private readonly ScratchDirectory scratch;

    public FakeService(bool inMemory = false) =>
        (Log, scratch) = (new ServiceLog(new StringWriter(text)), new ScratchDirectory(inMemory));

    public string Folder => scratch.Path;

    public ServiceLog Log { get; }

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    public TimeZoneInfo TimeZone => TimeZoneInfo.Utc;

    public string? OutboxDirectory => scratch["outbox"];

    public int Dropped { get; private set; }

    public IReadOnlyList<string> Zones { get; set; } = [];

    public ServiceStatus Status { get; } = new() { State = ServiceState.Watching, Armed = true };

    public ConcurrentQueue<bool> ArmRequests { get; } = new();

    public string Logged
    {
        get
        {
            Log.Flush();
            return text.ToString();
        }
    }

    public static EventNotice Notice(long sequence, params string[] zones) => new(
        new EventRecord
        {
            Sequence = sequence,
            Time = new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero),
            Camera = "/dev/video0",
            LogLambda = 41.5,
            Box = new EventBox(1, 2, 30, 40),
            Zones = zones,
            Files = new EventFiles("mask.png", Alarm: "alarm.jpg"),
        },
        $"/events/{sequence}",
        Picture);

    /// <summary>The start of a visit of one event.</summary>
    public static VisitNotice Visit(long number, string name, params string[] zones)
    {
        EventRecord record = Notice(number, zones).Record with { Classes = [name], Confirmed = true };
        return new(VisitStage.Start, VisitRecord.Of([new(record, $"/events/{number}")]), [new(record)]) { Best = Picture };
    }

    public static EventNotice End(long sequence) =>
        new(Notice(sequence).Record with { End = new EventEnd(default, 9, 2.5, EndReason.MaxLength) }, null, default);

    public void CountDropped(string listener, int notices, string why) => Dropped += notices;

    public void SetArmed(bool armed, string by) => ArmRequests.Enqueue(armed);

    public string PathOf(string name) => scratch[name];

    /// <summary>Starts the one listener that a configuration in <see cref="Folder"/> switches on.</summary>
    public IServiceListener Start(string configuration) => Read(configuration).Start(this);

    public IListenerSettings Read(string configuration) =>
        Assert.Single(ConfigurationLoader.Parse(configuration, PathOf("qmod.toml")).Listeners);

    public void AwaitLog(string part) =>
        Waiting.Until(() => Logged.Contains(part, StringComparison.Ordinal), $"'{part}' in the log");

    public void Dispose()
    {
        Log.Dispose();
        scratch.Dispose();
    }
}

internal static class ListenerExtensions
{
    public static void Show(this IServiceListener listener, ServiceStatus status) => listener.Hear(new StatusNotice(status));
}
