namespace Qmod.Service;

/// <summary>
/// The one place that holds the <see cref="Condition"/>. Each change goes to the outputs and then to the listeners, in the
/// order in which they happen. Safe from any thread, and it never waits.
/// </summary>
internal sealed class StateBoard(OutputDriver outputs, ListenerSet listeners, ServiceLog log, TimeProvider clock)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, QuietLog> logsBySource = [];
    private volatile Condition now = Condition.Initial;

    public Condition Now => now;

    public void SetArmed(bool armed)
    {
        lock (gate)
            Change(now with { Armed = armed });
    }

    public void SetMovers(IReadOnlyList<Mover> movers)
    {
        lock (gate)
            Change(now with { Movers = movers });
    }

    /// <param name="problem">Null when there is none.</param>
    public void Report(FaultKind kind, string source, string? problem) =>
        Replace(fault => fault.Source == source, () => problem is null ? [] : [new Fault(kind, source, problem)]);

    /// <summary>Makes one group's faults exactly these. One that goes on is neither ended nor started again.</summary>
    /// <param name="find">Called while nothing can change, so that an older finding never replaces a newer.</param>
    public void Replace(Func<Fault, bool> isInGroup, Func<IEnumerable<Fault>> find)
    {
        lock (gate)
        {
            Fault[] found = [.. find().Select(fault => fault with { Message = Text.OneLine(fault.Message) })];
            Fault[] before = [.. now.Faults.Where(isInGroup)];
            if (before.SequenceEqual(found))
                return;
            foreach (Fault fault in found)
                LogStart(fault);
            foreach (Fault ended in before.Where(fault => !found.Any(fault.IsSameAs)))
            {
                if (logsBySource[ended.Source].End())
                    log.Notice($"Fault cleared ({ended.Source}).");
            }

            Change(now with { Faults = [.. now.Faults.Except(before), .. found] });
        }
    }

    /// <summary>Call now and then. A fault that flapped and then stayed must not stay out of the log for good.</summary>
    public void LogWithheld()
    {
        lock (gate)
        {
            for (int index = 0; index < now.Faults.Count; index++)
                LogStart(now.Faults[index]);
        }
    }

    private void LogStart(Fault fault)
    {
        if (!logsBySource.TryGetValue(fault.Source, out QuietLog? quiet))
            logsBySource[fault.Source] = quiet = new QuietLog(log.Error, clock);
        quiet.Start($"Fault ({fault.Source}): {fault.Message}");
    }

    private void Change(Condition next)
    {
        outputs.Follow(now = next);
        listeners.Follow(next);
    }
}
