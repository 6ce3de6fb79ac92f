namespace Qmod.Outputs;

/// <param name="SwitchedOnAt">When the hardware last took a change to "on"; null if it never has.</param>
/// <param name="Problem">Why the last write failed; null if it did not.</param>
public readonly record struct OutputState(bool On, TimeSpan? SwitchedOnAt, string? Problem);

/// <summary>
/// One output, driven from a thread of its own so that slow hardware delays neither its caller nor another output.
/// </summary>
internal sealed class Output
{
    private const double LongestSleepMs = 3_600_000;
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1), Tolerance = TimeSpan.FromMilliseconds(10);

    private readonly object gate = new();
    private readonly OutputTimer timer;
    private readonly IOutputLine line;
    private readonly Action<OutputSettings, string?> report;
    private readonly TimeProvider clock;
    private readonly TaskCompletionSource stopped = new();

    // The requests that the thread has not taken up yet, if any, and those that it took up last.
    private TaskCompletionSource? requested = new(), serving;
    private OutputState state;
    private bool stopping;
    private bool? lastTried;
    private TimeSpan rewriteAt = TimeSpan.MaxValue;

    /// <param name="report">Told of each problem with the line, and given null once it works again.</param>
    public Output(OutputSettings settings, IOutputLine line, Action<OutputSettings, string?> report, TimeProvider clock)
    {
        (timer, this.line, this.report, this.clock) = (new OutputTimer(settings), line, report, clock);
        new Thread(Run) { Name = "output", IsBackground = true }.Start();
    }

    public OutputSettings Settings => timer.Settings;

    public OutputState State
    {
        get
        {
            lock (gate)
                return state;
        }
    }

    /// <summary>Completes once every request so far has reached the hardware, or failed to.</summary>
    public Task Served
    {
        get
        {
            lock (gate)
                return stopping ? stopped.Task : (requested ?? serving)!.Task;
        }
    }

    public void Retime(OutputSettings settings) => Request(settings, static (timer, settings, _) => timer.Settings = settings);

    public void SetCause(bool present, bool renewed = false) =>
        Request((present, renewed), static (timer, cause, now) => timer.SetCause(cause.present, cause.renewed, now));

    public void Cut() => Request(0, static (timer, _, now) => timer.Cut(now));

    public void Test(TimeSpan duration) => Request(duration, static (timer, duration, now) => timer.Test(duration, now));

    /// <summary>Switches off for good. The task completes once the line has been released.</summary>
    public Task Stop()
    {
        lock (gate)
        {
            stopping = true;
            Cut();
            return stopped.Task;
        }
    }

    private void Request<T>(T argument, Action<OutputTimer, T, TimeSpan> change)
    {
        lock (gate)
        {
            change(timer, argument, clock.Now());
            Wake();
        }
    }

    private void Wake()
    {
        lock (gate)
        {
            requested ??= new TaskCompletionSource();
            Monitor.PulseAll(gate);
        }
    }

    private void Run()
    {
        using ITimer alarm = clock.CreateTimer(_ => Wake(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        for (bool last = false; !last;)
        {
            bool on;
            TimeSpan next;
            lock (gate)
            {
                TimeSpan now = clock.Now();
                (serving, requested) = (requested ?? serving, null);
                (last, on, next) = (stopping, !stopping && timer.Advance(now), timer.NextChange(now));
            }

            if (last || clock.Now() >= rewriteAt || on != lastTried)
                Drive(on);

            lock (gate)
            {
                TimeSpan sleep = Set(alarm, next < rewriteAt ? next : rewriteAt);
                serving!.TrySetResult();

                // The clock's timer needs the thread pool. The wait's own limit means that switching off never does.
                if (!last && requested is null && sleep > TimeSpan.Zero)
                    Monitor.Wait(gate, sleep);
            }
        }

        line.Dispose();
        stopped.SetResult();
    }

    /// <returns>The time until then.</returns>
    private TimeSpan Set(ITimer alarm, TimeSpan moment)
    {
        // A timer counts from when it is set, so it is set again if this thread was held up on the way.
        TimeSpan now, sleep;
        do
        {
            now = clock.Now();
            sleep = TimeSpan.FromMilliseconds(Math.Ceiling(Math.Clamp((moment - now).TotalMilliseconds, 0, LongestSleepMs)));
            alarm.Change(sleep > TimeSpan.Zero ? sleep : Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
        while (clock.Now() - now > Tolerance);
        return sleep;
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

        (OutputState before, TimeSpan now, bool isOn) = (State, clock.Now(), on && problem is null);
        lock (gate)
            state = new OutputState(isOn, isOn && !before.On ? now : before.SwitchedOnAt, problem);
        rewriteAt = now + (problem is null ? line.RefreshInterval : RetryInterval) ?? TimeSpan.MaxValue;
        if (problem is not null || before.Problem is not null)
            report(Settings, problem);
    }
}
