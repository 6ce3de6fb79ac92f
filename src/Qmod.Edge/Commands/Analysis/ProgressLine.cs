using System.Diagnostics;

namespace Qmod.Edge.Commands;

/// <summary>
/// One line on a terminal that is rewritten as work goes on. It allocates nothing, and is silent in a pipe or a log. Safe from
/// any thread.
/// </summary>
internal sealed class ProgressLine(TextWriter? terminal, string unit, long? total) : IDisposable
{
    // A line that wraps on a narrow terminal could not be erased.
    private const string EraseLine = "\r\e[K", StopWrapping = "\e[?7l", Wrap = "\e[?7h";
    private const string Full = "####################", Empty = "--------------------";
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(0.2), TimeToEstimate = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private long lastShown = Stopwatch.GetTimestamp();
    private bool isShown;

    public static ProgressLine On(TextWriter error, string unit, long? total)
    {
        bool isTerminal = !Console.IsErrorRedirected && error == Console.Error;
        return new(isTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb" ? error : null, unit, total);
    }

    /// <param name="share">Of all the work, where the things that are counted differ in size.</param>
    public void Show(long done, double? share = null)
    {
        if (terminal is null || Stopwatch.GetElapsedTime(lastShown) < Interval)
            return;
        Span<char> line = stackalloc char[160];
        int length = Format(line, done, share, Stopwatch.GetElapsedTime(started));
        lock (gate)
        {
            (lastShown, isShown) = (Stopwatch.GetTimestamp(), true);
            terminal.Write(line[..length]);
        }
    }

    /// <summary>Prints a line that stays, in the place of this one.</summary>
    public void Print(TextWriter writer, string text)
    {
        lock (gate)
        {
            Clear();
            writer.WriteLine(text);
        }
    }

    public void Dispose() => Clear();

    internal int Format(Span<char> line, long done, double? share, TimeSpan elapsed)
    {
        int length;
        if (total is not { } all || all < done || all <= 0)
        {
            line.TryWrite($"{EraseLine}{done} {unit}", out length);
            return length;
        }

        double part = Math.Clamp(share ?? (double)done / all, 0, 1);
        Span<char> left = stackalloc char[32];
        int marks = (int)(part * Full.Length), leftLength = 0;
        if (elapsed >= TimeToEstimate && part > 0 && Math.Ceiling(elapsed.TotalSeconds * (1 - part) / part) is var seconds)
            left.TryWrite($", {(seconds < 90 ? seconds : seconds / 60):F0} {(seconds < 90 ? "s" : "min")} left", out leftLength);
        ReadOnlySpan<char> filled = Full.AsSpan(0, marks), rest = Empty.AsSpan(marks), estimate = left[..leftLength];
        line.TryWrite(
            $"{EraseLine}{StopWrapping}[{filled}{rest}] {(int)(100 * part)}%  {done} of {all} {unit}{estimate}{Wrap}",
            out length);
        return length;
    }

    private void Clear()
    {
        if (isShown)
            terminal?.Write(EraseLine);
        isShown = false;
    }
}
