using System.Diagnostics;

namespace Qmod.Edge.Commands;

/// <summary>
/// One line on a terminal that is rewritten as work goes on. It allocates nothing, and is silent in a pipe or a log.
/// </summary>
internal sealed class ProgressLine(TextWriter? terminal, string unit, long? total) : IDisposable
{
    private const string EraseLine = "\r\e[K";
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2);

    private long lastShown = Stopwatch.GetTimestamp();
    private bool isShown;

    public static ProgressLine On(TextWriter error, string unit, long? total)
    {
        bool isTerminal = !Console.IsErrorRedirected && error == Console.Error;
        return new(isTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb" ? error : null, unit, total);
    }

    public void Show(long done)
    {
        if (terminal is null || Stopwatch.GetElapsedTime(lastShown) < Interval)
            return;
        (lastShown, isShown) = (Stopwatch.GetTimestamp(), true);
        Span<char> line = stackalloc char[128];
        int length;
        if (total is { } all && all >= done && all > 0)
            line.TryWrite($"{EraseLine}{done} of {all} {unit} ({100 * done / all}%)", out length);
        else
            line.TryWrite($"{EraseLine}{done} {unit}", out length);
        terminal.Write(line[..length]);
    }

    /// <summary>Makes room for other output.</summary>
    public void Clear()
    {
        if (isShown)
            terminal?.Write(EraseLine);
        isShown = false;
    }

    public void Dispose() => Clear();
}
