using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

public sealed class ListenerQueueTests : IDisposable
{
    private static readonly Fault Gone = new(FaultKind.Camera, "camera", "Gone.");

    private readonly ServiceBench bench = new();
    private readonly RecordingListener listener = new("slow");
    private readonly DetectionService service;
    private readonly ListenerSet set;

    public ListenerQueueTests()
    {
        service = new DetectionService(bench.Configuration with { Listeners = [] }, bench.Options, bench.Log);
        set = new ListenerSet(service, new WallClock(bench.Clock, "/"));
        listener.Stall(true);
        set.Configure([listener]);
    }

    public void Dispose()
    {
        listener.Stall(false);
        set.Dispose();
        service.Dispose();
        bench.Dispose();
    }

    [Fact]
    public void AFloodOfFaultsPushesOutNoEventAndLeavesThePresentStateKnown()
    {
        for (int change = 0; change <= 1000; change++)
        {
            set.Follow(new Condition(Armed: true, Movers: [], change % 2 == 0 ? [Gone] : []));
            if (change % 10 == 0)
                set.Tell(Started(change));
        }

        Assert.False(Assert.Single(set.Statuses).Healthy);
        listener.Stall(false);
        Waiting.Until(() => set.Statuses[0] is { Waiting: 0, Healthy: true });
        set.Dispose();
        Assert.Equal(101, listener.Heard.Count(line => line.EndsWith("started", StringComparison.Ordinal)));
        Assert.Equal("fault camera True", listener.Heard.Last(line => line.StartsWith("fault", StringComparison.Ordinal)));
        Assert.Equal(1, bench.Logged("slow has dropped notices"));
    }

    [Fact]
    public void EventsThatFindNoRoomAreCounted()
    {
        const int Events = ListenerQueue.EventRoom + 10;
        for (int number = 0; number < Events; number++)
            set.Tell(Started(number));
        long dropped = set.Statuses[0].Dropped;
        listener.Stall(false);
        set.Dispose();
        Assert.InRange(dropped, 9, 10);
        Assert.Equal(Events, dropped + listener.Heard.Count);
    }

    [Fact]
    public void OneThatIsRemovedHearsWhatWaitedAndNothingLater()
    {
        set.Tell(Started(1));
        set.Configure([]);
        set.Tell(Started(2));
        set.Configure([listener]);
        set.Tell(Started(3));
        listener.Stall(false);
        set.Dispose();
        Assert.Equal(["event 1 started", "event 3 started"], listener.Heard);
    }

    private static EventNotice Started(int number) => new(new EventRecord { LogLambda = number }, null, default);
}
