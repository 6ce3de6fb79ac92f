namespace Qmod.Evaluation;

/// <param name="Time">From the start of <paramref name="Source"/>.</param>
public readonly record struct Peak(double Value, string Source, TimeSpan Time);

/// <summary>Reduces the statistic to its separate peaks. Each is one false alarm at any threshold below it.</summary>
/// <remarks>log Λ is zero on most quiet frames and high on runs of neighbours, so frames cannot be counted as samples.</remarks>
public sealed class PeakLog
{
    /// <summary>Peaks closer than this would fall into one event.</summary>
    private static readonly TimeSpan Separation = TimeSpan.FromSeconds(2);

    private readonly List<Peak> peaks = [];
    private string source = "";
    private TimeSpan? first;
    private TimeSpan previous;
    private int firstOfSource;

    public IReadOnlyList<Peak> Peaks => peaks;

    /// <summary>How long the detector watched. Stalls do not count.</summary>
    public TimeSpan Duration { get; private set; }

    public void Begin(string name) => (source, first, firstOfSource) = (name, null, peaks.Count);

    public void Add(double value, TimeSpan time)
    {
        if (first is not null && time - previous <= Separation)
            Duration += time - previous;
        first ??= time;
        previous = time;
        if (!(value > 0))
            return;

        Peak peak = new(value, source, time - first.Value);
        if (peaks.Count == firstOfSource || peak.Time - peaks[^1].Time >= Separation)
            peaks.Add(peak);
        else if (value > peaks[^1].Value)
            peaks[^1] = peak;
    }
}
