namespace Qmod.Detection;

/// <summary>The last frames that differed from the one before: the bound on how far back a change time is sought.</summary>
internal sealed class FrameWindow
{
    public const int DefaultLength = 17;

    /// <summary>How far back the frames have their <see cref="RecentPlanes"/>.</summary>
    public const int LongestRecentLag = DistantComparison.LongLag;

    private readonly FrameRecord[] records;
    private int newest;

    public FrameWindow(PlanePool pool, int width, int height, int length)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(length, LongestRecentLag + 1);
        records = [.. Enumerable.Range(0, length + 1).Select(_ => new FrameRecord(pool, width, height))];
        for (int lag = -1; lag <= LongestRecentLag; lag++)
            this[lag].Keep(new RecentPlanes(pool, width, height));
    }

    public int Length => records.Length - 1;

    public int Count { get; private set; }

    /// <summary>The pairs of successive frames in the window, and so the longest lag.</summary>
    public int Pairs => Count - 1;

    /// <summary>Where the next frame is prepared. <see cref="Advance"/> makes it the newest.</summary>
    public FrameRecord Incoming => this[-1];

    /// <summary>The frame n − <paramref name="lag"/>.</summary>
    public FrameRecord this[int lag] => records[(newest - lag + records.Length) % records.Length];

    public void Advance(long frame, TimeSpan time)
    {
        (Incoming.Frame, Incoming.Time) = (frame, time);
        newest = (newest + 1) % records.Length;
        Count = Math.Min(Count + 1, Length);
        Incoming.TakeOver(this[LongestRecentLag + 1]);
    }

    public FrameRecord Nearest(long frame)
    {
        int lag = 0;
        while (lag < Pairs && Math.Abs(this[lag + 1].Frame - frame) < Math.Abs(this[lag].Frame - frame))
            lag++;
        return this[lag];
    }

    /// <summary>Forgets all but the newest frame, when nothing links it to the others.</summary>
    public void Restart() => Count = Math.Min(Count, 1);
}
