using Qmod.Capture;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>Plays a recording several times in a row, with times that go on rising.</summary>
internal sealed class RepeatedSource(Func<IFrameSource> open, int plays) : IFrameSource
{
    private IFrameSource source = open();
    private int played = 1;
    private TimeSpan start, last, interval;

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        while (!source.TryRead(out frame, out time, cancellation))
        {
            if (played++ >= plays || cancellation.IsCancellationRequested)
                return false;
            source.Dispose();
            (source, start) = (open(), last + interval);
        }

        time += start;
        (interval, last) = (time - last, time);
        return true;
    }

    public void Dispose() => source.Dispose();
}
