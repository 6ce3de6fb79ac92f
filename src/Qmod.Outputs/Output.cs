namespace Qmod.Outputs;

/// <summary>
/// One output, driven from a thread of its own so that slow hardware delays neither its caller nor another output.
/// </summary>
internal sealed class Output
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly OutputTimer timer;
    private readonly IOutputLine line;
    private readonly Action<OutputSettings, string?> report;
    private readonly Thread thread;
    private long requested = 1, served;
    private bool stopping;

    // What the hardware was last told; null before the first write and after a failed one.
    private bool? driven;
    private bool? lastTried;
    private bool failing;
    private TimeSpan switchedOnAt, rewriteAt = TimeSpan.MaxValue;

    /// <param name="report">Told of each problem with the line, and given null once it works again.</param>
    public Output(OutputSettings settings, IOutputLine line, Action<OutputSettings, string?> report)
    {
        (timer, this.line, this.report) = (new OutputTimer(settings), line, report);
        thread = new Thread(Run) { Name = "output", IsBackground = true };
        thread.Start();
    }

    public OutputSettings Settings => timer.Settings;

    public (bool On, TimeSpan Since) State
    {
        get
        {
            lock (gate)
                return (driven == true, switchedOnAt);
        }
    }

    public void Retime(OutputSettings settings) => Request(settings, static (timer, settings, _) => timer.Settings = settings);

    public void SetCause(bool present, bool renewed = false) =>
        Request((present, renewed), static (timer, cause, now) => timer.SetCause(cause.present, cause.renewed, now));

    public void Cut() => Request(0, static (timer, _, now) => timer.Cut(now));

    public void Test(TimeSpan duration) => Request(duration, static (timer, duration, now) => timer.Test(duration, now));

    /// <summary>Starts switching off for good.</summary>
    public void Stop()
    {
        lock (gate)
        {
            stopping = true;
            Cut();
        }
    }

    public void WaitUntilStopped(TimeSpan deadline) => thread.Join(MonotonicClock.Until(deadline));

    /// <summary>Waits until every request so far has reached the hardware, or failed to.</summary>
    public void WaitUntilServed(TimeSpan deadline)
    {
        lock (gate)
        {
            for (long awaited = requested; served < awaited && MonotonicClock.Now < deadline;)
                Monitor.Wait(gate, MonotonicClock.Until(deadline));
        }
    }

    private void Request<T>(T argument, Action<OutputTimer, T, TimeSpan> change)
    {
        lock (gate)
        {
            change(timer, argument, MonotonicClock.Now);
            requested++;
            Monitor.PulseAll(gate);
        }
    }

    private void Run()
    {
        for (bool last = false; !last;)
        {
            bool on;
            long serving;
            TimeSpan next;
            lock (gate)
            {
                TimeSpan now = MonotonicClock.Now;
                (last, serving, on, next) = (stopping, requested, !stopping && timer.Advance(now), timer.NextChange(now));
            }

            if (last || MonotonicClock.Now >= rewriteAt || on != lastTried)
                Drive(on);

            lock (gate)
            {
                served = last ? long.MaxValue : serving;
                Monitor.PulseAll(gate);
                if (!last && requested == serving)
                    Monitor.Wait(gate, MonotonicClock.Until(next < rewriteAt ? next : rewriteAt));
            }
        }

        line.Dispose();
    }

    private void Drive(bool on)
    {
        lastTried = on;
        string? problem = null;
        try
        {
            line.Drive(on);
        }
        catch (Exception exception)
        {
            problem = exception.Message;
        }

        TimeSpan now = MonotonicClock.Now;
        lock (gate)
        {
            if (on && driven != true)
                switchedOnAt = now;
            driven = problem is null ? on : null;
        }

        rewriteAt = now + (problem is null ? line.RefreshInterval : RetryInterval) ?? TimeSpan.MaxValue;
        if (problem is not null || failing)
            report(Settings, problem);
        failing = problem is not null;
    }
}
