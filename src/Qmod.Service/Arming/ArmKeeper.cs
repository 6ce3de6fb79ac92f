using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>The one owner of the arm state. It applies the <see cref="ArmRule"/> as time passes. Safe from any thread.</summary>
/// <remarks>A choice that has lapsed is erased from the record too, so no later schedule or clock brings it back.</remarks>
/// <param name="apply">Told the state at the start, and each change.</param>
internal sealed class ArmKeeper(ArmStore store, WallClock wall, TimeProvider clock, ServiceLog log, Action<bool> apply)
{
    private const string BySchedule = "the schedule";

    private readonly Lock gate = new();
    private Schedule? schedule;
    private ArmChoice? choice;
    private bool? isArmed;
    private bool wasClockSet;

    // On the monotonic clock. A choice from before the start has no such time of its own.
    private TimeSpan? chosenAt;
    private TimeSpan timerEnds;

    /// <summary>When the timer or the schedule is next due to change the state, as far as that is known.</summary>
    public DateTimeOffset? NextChange
    {
        get
        {
            lock (gate)
            {
                if (choice?.Timer is not { } timer)
                {
                    // After the clock has been put back, a choice stands until the first change after its own time.
                    return schedule is not null && wall.Now is { } now
                        ? ScheduledChange(choice?.Time > now ? choice.Time : now, isArmed == true)
                        : null;
                }

                DateTimeOffset end = EventRecorder.ToMilliseconds(TimerEnd(choice.Time.AddSeconds(timer.Seconds)));
                bool arms = !timer.YieldsToSchedule || wall.Now is null || schedule?.At(end, wall.Zone).Holds != false;
                return arms ? wall.ToLocal(end) : ScheduledChange(end, armed: false);
            }
        }
    }

    private string? Fingerprint => schedule?.Fingerprint(wall.Zone);

    public void Start(ServiceConfiguration configuration)
    {
        lock (gate)
        {
            (schedule, wasClockSet) = (configuration.Arm.Hours, wall.Now is not null);
            choice = store.Open(configuration, Fingerprint);
            if (choice?.Timer is { Seconds: var seconds })
            {
                // A clock that is behind must not make the wait endless.
                double left = Math.Min(seconds, seconds - (clock.GetUtcNow() - choice.Time).TotalSeconds);
                timerEnds = clock.Now() + TimeSpan.FromSeconds(left);
                EndTimerIfDue();
            }

            if (configuration.Arm.AtStart != ArmAtStart.Last && choice?.Timer is null)
                Record(configuration.Arm.AtStart == ArmAtStart.Armed, timer: null);
            Update(by: null);
            if (schedule is not null && !wasClockSet)
                log.Notice("The clock is not set yet. Until it is, the schedule counts as armed.");
            if (isArmed == false)
                log.Notice("Starting disarmed. 'qmod arm' arms it.");
        }
    }

    public void Configure(Schedule? hours, TimeZoneInfo? zone)
    {
        lock (gate)
        {
            // Together, so that no tick sees the new schedule in the old zone.
            (schedule, wall.NamedZone) = (hours, zone);
            Update("the change of schedule");
        }
    }

    /// <param name="timer">Disarms for that time, whatever the schedule does meanwhile.</param>
    public void Choose(bool armed, string by, ArmTimer? timer = null)
    {
        lock (gate)
        {
            Record(armed, timer);
            Update(by);
        }
    }

    /// <summary>A service that is armed already stays so.</summary>
    public void ArmIn(TimeSpan delay, string by)
    {
        lock (gate)
            Choose(isArmed == true, by, isArmed == true ? null : new ArmTimer(delay.TotalSeconds, YieldsToSchedule: false));
    }

    public void Tick()
    {
        lock (gate)
            Update(EndTimerIfDue() ? "the timer" : BySchedule);
    }

    /// <param name="due">By the wall clock, which also ends a timer from before the start.</param>
    private DateTimeOffset TimerEnd(DateTimeOffset due) =>
        clock.GetUtcNow() + (timerEnds - clock.Now()) is var counted && chosenAt is null && due < counted ? due : counted;

    private DateTimeOffset? ScheduledChange(DateTimeOffset from, bool armed) =>
        ArmRule.NextChange(schedule!, wall.Zone, from, armed) is { } change ? wall.ToLocal(change) : null;

    private void Record(bool armed, ArmTimer? timer)
    {
        // Without a schedule its time does not matter, and the card is spared a write.
        bool isRepeat = schedule is null && timer is null && choice is { Timer: null } && choice.Armed == armed;
        if (!isRepeat)
            choice = new ArmChoice(armed, clock.GetUtcNow(), Fingerprint, timer);
        (chosenAt, timerEnds) = (clock.Now(), clock.Now() + TimeSpan.FromSeconds(timer?.Seconds ?? 0));
    }

    private bool EndTimerIfDue()
    {
        if (choice?.Timer is not { } timer)
            return false;

        // One from before the start was measured against a clock that may only now have been set.
        (DateTimeOffset now, DateTimeOffset due) = (clock.GetUtcNow(), choice.Time.AddSeconds(timer.Seconds));
        bool isOverdue = chosenAt is null && now >= due;
        if (!isOverdue && clock.Now() < timerEnds)
            return false;
        (choice, chosenAt) = (ArmRule.AfterTimer(timer, isOverdue ? due : now, Fingerprint), isOverdue ? null : clock.Now());
        return true;
    }

    private void Update(string? by)
    {
        DateTimeOffset? now = wall.Now;
        if (now is { } set && !wasClockSet && chosenAt is { } then && choice is not null)
            choice = choice with { Time = set - (clock.Now() - then) };
        wasClockSet = now is not null;

        Stretch? scheduled = schedule?.Now(wall);
        choice = ArmRule.Standing(choice, Fingerprint, scheduled, now);
        store.Keep(choice);

        // Without the time, nobody knows whether a choice from before the start has lapsed.
        bool isInDoubt = schedule is not null && now is null && chosenAt is null && choice?.Timer is null;
        bool armed = ArmRule.IsArmed(isInDoubt ? null : choice, scheduled);
        if (armed == isArmed)
            return;
        isArmed = armed;
        apply(armed);
        if (by is not null)
            log.Notice($"{(armed ? "Armed" : "Disarmed")} by {by}.");
    }
}
