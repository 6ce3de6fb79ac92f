using System.Globalization;
using Qmod.Detection;

namespace Qmod.Evaluation;

/// <summary>Writes each frame's statistics as a line of CSV, without allocating.</summary>
public sealed class TraceWriter : IDisposable
{
    private readonly TextWriter writer;
    private readonly bool withCost;

    /// <param name="withCost">Adds the columns that differ from run to run.</param>
    public TraceWriter(TextWriter writer, bool withCost)
    {
        (this.writer, this.withCost) = (writer, withCost);
        writer.WriteLine("frame,time,residual,f,change_frame,log_lambda" + (withCost ? ",cpu_ms,wall_ms" : ""));
    }

    public void Write(in FrameStatistics statistics, TimeSpan time, FrameCost cost)
    {
        Write(statistics.Frame, "F0", ',');
        Write(time.TotalSeconds, "F3", ',');
        Write(statistics.Residual, "G6", ',');
        Write(statistics.F, "G6", ',');
        Write(statistics.ChangeFrame, "F0", ',');
        Write(statistics.LogLambda, "G6", withCost ? ',' : '\n');
        if (!withCost)
            return;
        Write(cost.Cpu.TotalMilliseconds, "F3", ',');
        Write(cost.Wall.TotalMilliseconds, "F3", '\n');
    }

    public void Dispose() => writer.Dispose();

    private void Write(double value, string format, char separator)
    {
        Span<char> text = stackalloc char[32];
        value.TryFormat(text, out int length, format, CultureInfo.InvariantCulture);
        writer.Write(text[..length]);
        writer.Write(separator);
    }
}
