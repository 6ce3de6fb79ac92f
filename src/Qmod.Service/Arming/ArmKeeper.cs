using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Decides whether the service is armed, from what the user chose last. Safe from any thread.</summary>
/// <remarks>
/// The choice has copies in several places, as a disk may be late, full or replaced. A choice made in this run outranks them
/// all. Otherwise the latest copy counts, whenever it turns up.
/// </remarks>
internal sealed class ArmKeeper(EventTracker tracker, StateBoard state, ServiceLog log, TimeProvider clock)
{
    private readonly Lock gate = new();
    private ArmSettings settings = new();
    private bool isChosenHere;

    /// <summary>The latest that is known; null if the user has never chosen.</summary>
    public ArmChoice? Choice { get; private set; }

    private bool FollowsChoice => settings is { AtStart: ArmAtStart.Last, Input: null };

    public void Start(ArmSettings wanted, IEnumerable<ArmChoice?> copies)
    {
        (settings, Choice) = (wanted, copies.OfType<ArmChoice>().MaxBy(copy => copy.Stamp));
        tracker.SetArmed(wanted.AtStart == ArmAtStart.Last ? Choice?.Armed ?? true : wanted.AtStart == ArmAtStart.Armed);
        if (!state.Now.Armed)
            log.Notice("Starting disarmed. 'qmod arm' arms it.");
    }

    /// <summary>A reload never changes the state. One that goes over to "last" takes the state as chosen.</summary>
    public void Configure(ArmSettings wanted)
    {
        lock (gate)
        {
            bool followed = FollowsChoice;
            settings = wanted;
            if (FollowsChoice && !followed)
                Record(state.Now.Armed);
        }
    }

    /// <summary>It is a choice even if it changes nothing, as a copy that is out of reach may say otherwise.</summary>
    public void Choose(bool armed, string by)
    {
        lock (gate)
        {
            Apply(armed, by);
            Record(armed);
        }
    }

    /// <summary>A switch keeps its own state, so nothing is stored.</summary>
    public void FollowInput(bool active)
    {
        lock (gate)
            Apply(active, "the arm input");
    }

    /// <param name="found">What one place holds.</param>
    /// <returns>What to write there; null if it is up to date.</returns>
    public ArmChoice? Reconcile(ArmChoice? found)
    {
        lock (gate)
        {
            if (found is not null && (Choice is null || found.Stamp > Choice.Stamp))
            {
                Choice = isChosenHere && Choice!.Armed != found.Armed ? Choice with { Stamp = found.Stamp + 1 } : found;
                if (FollowsChoice)
                    Apply(Choice.Armed, "the choice that was saved on the disk");
            }

            return Choice == found ? null : Choice;
        }
    }

    private void Record(bool armed)
    {
        if (isChosenHere && Choice!.Armed == armed)
            return;
        long stamp = Math.Max((Choice?.Stamp ?? 0) + 1, clock.GetUtcNow().ToUnixTimeMilliseconds());
        (Choice, isChosenHere) = (new ArmChoice(armed, stamp), true);
    }

    private void Apply(bool armed, string by)
    {
        if (state.Now.Armed == armed)
            return;
        tracker.SetArmed(armed);
        log.Notice($"{(armed ? "Armed" : "Disarmed")} by {by}.");
    }
}
