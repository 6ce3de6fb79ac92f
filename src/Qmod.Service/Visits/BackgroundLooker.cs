using System.Collections.Concurrent;
using System.Threading.Channels;
using Qmod.Capture;
using Qmod.Classification;

namespace Qmod.Service;

/// <summary>Looks on a thread of its own, which gives way to the detector's.</summary>
internal sealed class BackgroundLooker : ILooker
{
    private const int Niceness = 5;

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly ConcurrentQueue<Look> finished = [];
    private IClassifier? classifier;
    private volatile string? problem;

    public BackgroundLooker(Func<IClassifier> create)
    {
        jobs.Serve("classifier", exception => problem ??=
            $"The classifier has failed, so filters by class let visits through until a reload. {Failure.Describe(exception)}");
        jobs.Writer.TryWrite(() =>
        {
            Libc.LowerThreadPriority(Niceness);
            classifier = create();
        });
    }

    public string? Problem => problem;

    public Task Drained => jobs.Drained();

    public void Begin(Crop crop) => jobs.Writer.TryWrite(() => finished.Enqueue(classifier!.Look(crop)));

    public bool TryTake(out Look look) => finished.TryDequeue(out look);

    public void Dispose()
    {
        jobs.Writer.TryWrite(() => classifier?.Dispose());
        jobs.Writer.TryComplete();
    }
}
