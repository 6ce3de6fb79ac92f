using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// Decides whether the service is armed, from what the user chose last, its timer and the schedule. Safe from any thread.
/// </summary>
/// <remarks>
/// The choice has copies in several places, as a disk may be late, full or replaced. A choice made in this run outranks them
/// all. Otherwise the latest copy counts, whenever it turns up. The schedule's changes are never stored: a choice counts for as
/// long as there has been none since.
/// </remarks>
internal sealed class ArmKeeper(EventTracker tracker, StateBoard state, ServiceLog log, TimeProvider clock, WallClock wall)
{
    private const string BySchedule = "the schedule";

    private readonly Lock gate = new();
    private ArmSettings settings = new();
    private ScheduleWatch? schedule;
    private (bool Holds, bool IsClockSet) scheduled;
    private TimeSpan timerEnds;
    private bool isChosenHere;

    /// <summary>The latest that is known; null if the user has never chosen.</summary>
    public ArmChoice? Choice { get; private set; }

    /// <summary>When the timer or the schedule is next due to change the state, as far as that is known.</summary>
    public DateTimeOffset? NextChange
    {
        get
        {
            lock (gate)
            {
                if (Choice?.Timer is not null)
                    return EventRecorder.ToMilliseconds(clock.GetUtcNow() + (timerEnds - clock.Now()));
                return schedule?.NextChange is { } next && scheduled.Holds != state.Now.Armed
                    ? schedule.Schedule.NextChange(next)
                    : schedule?.NextChange;
            }
        }
    }

    private bool FollowsChoice => settings is { AtStart: ArmAtStart.Last, Input: null };

    public void Start(ArmSettings wanted, IEnumerable<ArmChoice?> copies)
    {
        settings = wanted;
        Adopt(copies.OfType<ArmChoice>().MaxBy(copy => copy.Stamp));
        Watch(wanted.Hours);
        bool isLeftToChoice = wanted.AtStart == ArmAtStart.Last || Choice?.Timer is not null;
        tracker.SetArmed(isLeftToChoice ? Due() : wanted.AtStart == ArmAtStart.Armed);
        if (!state.Now.Armed)
            log.Notice("Starting disarmed. 'qmod arm' arms it.");
    }

    /// <summary>Only a change of schedule changes the state. Going over to "last" takes the state as chosen.</summary>
    public void Configure(ArmSettings wanted)
    {
        lock (gate)
        {
            (bool followed, bool isSameSchedule) = (FollowsChoice, Schedule.AreSame(settings.Hours, wanted.Hours));
            settings = wanted;
            if (FollowsChoice && !followed && Choice?.Timer is null && schedule is null)
                Record(new ArmChoice(state.Now.Armed, 0));
            if (isSameSchedule)
                return;
            Watch(wanted.Hours);
            if (Choice?.Timer is null)
                Apply(schedule is null ? Due() : scheduled.Holds, "the change of schedule");
        }
    }

    /// <summary>It is a choice even if it changes nothing, as a copy that is out of reach may say otherwise.</summary>
    public void Choose(bool armed, string by)
    {
        lock (gate)
        {
            Apply(armed, by);
            Record(new ArmChoice(armed, 0));
        }
    }

    /// <summary>Disarms for a time, whatever the schedule does meanwhile.</summary>
    /// <param name="thenYields">Afterwards the schedule decides, if there is one. Otherwise it arms.</param>
    public void Pause(TimeSpan length, bool thenYields, string by)
    {
        lock (gate)
        {
            Apply(false, by);
            timerEnds = clock.Now() + length;
            Record(new ArmChoice(false, 0, new ArmTimer(clock.GetUtcNow() + length, length.TotalSeconds), thenYields));
        }
    }

    /// <summary>A switch keeps its own state, so nothing is stored.</summary>
    public void FollowInput(bool active)
    {
        lock (gate)
            Apply(active, "the arm input");
    }

    /// <returns>Whether the choice has changed, and is to be saved.</returns>
    public bool Tick()
    {
        lock (gate)
        {
            (bool Holds, bool IsClockSet) before = scheduled;
            LookAtSchedule();
            if (Choice?.Timer is { } timer)
                return EndIfDue(timer);
            if (scheduled.IsClockSet && !before.IsClockSet && !isChosenHere && FollowsChoice)
                Apply(Due(), BySchedule);
            else if (scheduled.Holds != before.Holds && (before.IsClockSet || !isChosenHere))
                Apply(scheduled.Holds, BySchedule);
            return false;
        }
    }

    /// <param name="found">What one place holds.</param>
    /// <returns>What to write there; null if it is up to date.</returns>
    public ArmChoice? Reconcile(ArmChoice? found)
    {
        lock (gate)
        {
            if (found is null || found.Stamp <= Choice?.Stamp)
                return Choice == found ? null : Choice;
            if (isChosenHere)
            {
                Choice = Choice! with { Stamp = found.Stamp } == found ? found : Choice with { Stamp = found.Stamp + 1 };
            }
            else
            {
                Adopt(found);
                if (FollowsChoice || found.Timer is not null)
                    Apply(Due(), "the choice that was saved on the disk");
            }

            return Choice == found ? null : Choice;
        }
    }

    /// <summary>The state that follows from the choice and the schedule alone.</summary>
    private bool Due()
    {
        bool chosen = Choice is not { Armed: false } || (Choice.Timer is not null && clock.Now() >= timerEnds);
        if (schedule is null || (Choice?.Timer is not null && !chosen))
            return chosen;
        if (Choice is not { YieldsToSchedule: false } || wall.Now is not { } now)
            return scheduled.Holds;

        // A stamp from the future was made by a wrong clock, and tells nothing.
        if (Choice.Stamp > now.AddDays(1).ToUnixTimeMilliseconds())
            return scheduled.Holds;
        DateTimeOffset chosenAt = Choice.Timer?.Until ?? DateTimeOffset.FromUnixTimeMilliseconds(Choice.Stamp);
        return (schedule.Schedule.NextChange(chosenAt) ?? chosenAt.AddDays(7)) <= now ? scheduled.Holds : chosen;
    }

    private void Adopt(ArmChoice? stored)
    {
        Choice = stored;
        if (stored?.Timer is (DateTimeOffset until, double seconds))
            timerEnds = clock.Now() + TimeSpan.FromSeconds(Math.Min(seconds, (until - clock.GetUtcNow()).TotalSeconds));
    }

    private bool EndIfDue(ArmTimer timer)
    {
        // A timer from before a restart was measured against a clock that may only now have been set.
        if (!isChosenHere && clock.GetUtcNow() >= timer.Until)
            timerEnds = TimeSpan.MinValue;
        if (clock.Now() < timerEnds)
            return false;
        Apply(isChosenHere ? schedule is null || !Choice!.YieldsToSchedule || scheduled.Holds : Due(), "the timer");
        long endedAt = (isChosenHere ? clock.GetUtcNow() : timer.Until).ToUnixTimeMilliseconds();
        Choice = Choice! with { Armed = true, Stamp = Math.Max(Choice.Stamp + 1, endedAt), Timer = null };
        return true;
    }

    private void Watch(Schedule? hours)
    {
        (schedule, scheduled) = (hours is null ? null : new ScheduleWatch(hours), default);
        LookAtSchedule();
        if (schedule is not null && !scheduled.IsClockSet)
            log.Notice("The clock is not set yet. Until it is, the schedule counts as armed.");
    }

    private void LookAtSchedule()
    {
        if (schedule is not null && wall.Now is var now)
            scheduled = (schedule.Holds(now), now is not null);
    }

    private void Record(ArmChoice choice)
    {
        // With a schedule, the time of a choice matters as well.
        if (isChosenHere && Choice! with { Stamp = 0 } == choice && schedule is null)
            return;
        long stamp = Math.Max((Choice?.Stamp ?? 0) + 1, clock.GetUtcNow().ToUnixTimeMilliseconds());
        (Choice, isChosenHere) = (choice with { Stamp = stamp }, true);
    }

    private void Apply(bool armed, string by)
    {
        if (state.Now.Armed == armed)
            return;
        tracker.SetArmed(armed);
        log.Notice($"{(armed ? "Armed" : "Disarmed")} by {by}.");
    }
}
