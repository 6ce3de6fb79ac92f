namespace Qmod.Detection;

/// <summary>The last frames that differed from the one before: the bound on how far back a change time is sought.</summary>
internal sealed class FrameWindow(PlanePool pool, int width, int height, int length)
{
    public const int DefaultLength = 31;

    private readonly FrameRecord[] records = [.. Enumerable.Range(0, length).Select(_ => new FrameRecord(pool, width, height))];
    private int newest;

    public int Length => records.Length;

    public int Count { get; private set; }

    /// <summary>The pairs of successive frames in the window, and so the longest lag.</summary>
    public int Pairs => Count - 1;

    /// <summary>The frame n − <paramref name="lag"/>.</summary>
    public FrameRecord this[int lag] => records[(newest - lag + records.Length) % records.Length];

    public FrameRecord Advance()
    {
        newest = (newest + 1) % records.Length;
        Count = Math.Min(Count + 1, records.Length);
        return this[0];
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
