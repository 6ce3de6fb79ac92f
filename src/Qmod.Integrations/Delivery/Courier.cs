using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>How one integration's letters become requests. It is used by its courier's thread.</summary>
internal interface IRoute
{
    HttpTarget Target { get; }

    /// <summary>Goes the way of a real request, and shows nobody anything. Null where a repeat does no harm.</summary>
    Func<Attempt, Refusal?>? Probe => null;

    /// <returns>Those that go next, in one request; none if nothing is due.</returns>
    Letter[] Pick(Letter[] waiting);

    /// <returns>Null if they were delivered.</returns>
    Refusal? Send(Letter[] letters, bool withPicture, Attempt attempt);

    /// <summary>Whether these letters would be refused so for ever, and must not hold up the rest.</summary>
    bool IsFinal(Refusal refusal) => false;
}

/// <summary>Takes letters from an outbox to a web server, and tries again for as long as that takes.</summary>
internal sealed class Courier(Outbox outbox, IRoute route, IServiceControl service) : IDisposable
{
    private const int MostSlowness = 6;

    /// <summary>The last is short enough for a letter to go within 30 s of the server's return.</summary>
    private static readonly double[] PauseSeconds = [0.5, 2, 5, 10, 15];
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1), LongestPatience = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1), Farewell = TimeSpan.FromSeconds(2);

    private readonly Trouble trouble = new(service);
    private readonly RepeatGuard repeats = new(service.Clock);
    private readonly QuietLog advice = new(service.Log.Warning, service.Clock);
    private readonly CancellationTokenSource stopping = new(), abandoned = new();
    private volatile TaskCompletionSource reloaded = new();
    private Task running = Task.CompletedTask;
    private int failures, slowness;

    public string? Problem => trouble.Standing;

    public Courier Start()
    {
        running = Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning);
        return this;
    }

    /// <summary>After new settings it tries again at once.</summary>
    public void Wake() => reloaded.TrySetResult();

    /// <summary>Sends one request, if any is due.</summary>
    /// <returns>How long to wait before the next step; null if nothing is due.</returns>
    public TimeSpan? Step()
    {
        if (route.Pick(outbox.Letters) is not [_, ..] letters)
            return null;
        HttpTarget target = route.Target;
        Attempt attempt = AttemptAt(target);
        if (repeats.WantsProbe && route.Probe is { } probe && probe(attempt) is var probed && !repeats.Allows(probed))
            return PauseAfter(probed);
        Refusal? refusal = Send(letters, target, attempt);
        bool isFinal = refusal is not null && route.IsFinal(refusal);
        trouble.Report($"{target.Section} at {target.Host}", isFinal ? null : refusal?.Problem);
        if (isFinal)
            service.CountDropped(target.Section, letters.Length, refusal!.Problem.TrimEnd('.'));
        if (refusal is null || isFinal)
        {
            ForgetFailures();
            outbox.Remove(letters);
            return TimeSpan.Zero;
        }

        outbox.SaveAll();
        if (refusal.Reach == Reach.Unanswered)
        {
            // The server may only be slow, so it is given longer from now on.
            slowness = Math.Min(slowness + 1, MostSlowness);
            repeats.NoteUnanswered();
        }

        return PauseAfter(refusal);
    }

    /// <summary>What is due has a moment to go. The rest stays in the outbox.</summary>
    public void Dispose()
    {
        stopping.Cancel();
        if (!running.Wait(Farewell))
            abandoned.Cancel();
        running.Wait(Farewell);
    }

    private void ForgetFailures()
    {
        failures = 0;
        repeats.Reset();
    }

    private TimeSpan PauseAfter(Refusal? refusal)
    {
        TimeSpan usual = TimeSpan.FromSeconds(PauseSeconds[Math.Min(failures++, PauseSeconds.Length - 1)]);
        TimeSpan pause = refusal?.Reach == Reach.Unanswered ? Poll : usual;
        return refusal?.Wait is { } named && named > pause ? (named < LongestWait ? named : LongestWait) : pause;
    }

    private Attempt AttemptAt(HttpTarget target)
    {
        TimeSpan longest = target.Timeout > LongestPatience ? target.Timeout : LongestPatience;
        TimeSpan patience = target.Timeout * Math.Pow(3, slowness);
        return new Attempt(patience < longest ? patience : longest, abandoned.Token);
    }

    private Refusal? Send(Letter[] letters, HttpTarget target, Attempt attempt)
    {
        // A server may take no pictures, or a link be too slow for one. The words alone are still worth having.
        bool hasPicture = Array.Exists(letters, letter => !letter.Picture.IsEmpty), isSlow = repeats.Unanswered >= 2;
        Refusal? refusal = route.Send(letters, withPicture: !isSlow, attempt);
        bool mayBePicture = refusal is { Reach: Reach.Refused, Wait: null } && (refusal.BlamesContent || failures > 0);
        if (!hasPicture || isSlow || !mayBePicture)
            return refusal;
        Refusal? again = route.Send(letters, withPicture: false, attempt);
        if (again is null)
        {
            advice.Note($"{target.Section} took a message only without its picture: {refusal!.Problem} Allow attachments there, "
                + $"or set {target.Section}.picture = false.");
        }

        return again;
    }

    private void Run()
    {
        while (!abandoned.IsCancellationRequested)
        {
            (Task more, bool isLast) = (outbox.NextArrival, stopping.IsCancellationRequested);
            if (reloaded.Task.IsCompleted)
            {
                reloaded = new TaskCompletionSource();
                ForgetFailures();
            }

            TimeSpan? pause = TryStep();
            if (pause == TimeSpan.Zero)
                continue;
            if (isLast)
                return;
            using var waiting = CancellationTokenSource.CreateLinkedTokenSource(stopping.Token);
            Task due = Task.Delay(pause ?? (outbox.Count > 0 ? Poll : Timeout.InfiniteTimeSpan), service.Clock, waiting.Token);
            Task.WaitAny(due, reloaded.Task, pause is null ? more : due);
            waiting.Cancel();
            if (pause is not null && stopping.IsCancellationRequested)
                return;
        }
    }

    private TimeSpan? TryStep()
    {
        try
        {
            return Step();
        }
        catch (Exception exception)
        {
            trouble.Report(route.Target.Section, Failure.Describe(exception));
            return LongestPatience;
        }
    }
}
