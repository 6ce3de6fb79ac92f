namespace Qmod.Service;

/// <summary>The standing faults. Each is logged once when it starts and once when it ends. Safe from any thread.</summary>
/// <param name="changed">Told of each start and end, and whether any fault now stands. It must not wait.</param>
internal sealed class FaultBoard(ServiceLog log, TimeProvider clock, Action<Fault, bool, bool> changed)
{
    private readonly Lock gate = new();
    private readonly Dictionary<(FaultKind, string), Entry> entries = [];

    public IReadOnlyList<Fault> Standing
    {
        get
        {
            lock (gate)
                return [.. entries.Values.Select(entry => entry.Fault).OfType<Fault>()];
        }
    }

    /// <param name="problem">Null when there is none.</param>
    public void Report(FaultKind kind, string source, string? problem)
    {
        lock (gate)
        {
            if (!entries.TryGetValue((kind, source), out Entry? entry))
                entries[(kind, source)] = entry = new Entry(new LogLimiter(clock));
            Fault? before = entry.Fault;
            entry.Fault = problem is null ? null : new Fault(kind, source, Text.OneLine(problem));
            if (before is null == entry.Fault is null)
                return;

            if (entry.Fault is null && entry.Logged)
                log.Notice($"Fault cleared ({source}).");
            entry.Logged = false;
            if (entry.Fault is not null)
                Log(entry);
            changed(entry.Fault ?? before!, entry.Fault is not null, Standing.Count > 0);
        }
    }

    /// <summary>Call now and then. A fault that flapped and then stayed must not stay out of the log for good.</summary>
    public void LogWithheld()
    {
        lock (gate)
        {
            foreach (Entry entry in entries.Values)
            {
                if (entry is { Fault: not null, Logged: false, Limiter.WouldAdmit: true })
                    Log(entry);
            }
        }
    }

    /// <summary>Goes through the standing faults while none can start or end.</summary>
    public void Repeat(Action<Fault> tell)
    {
        lock (gate)
        {
            foreach (Fault fault in Standing)
                tell(fault);
        }
    }

    private void Log(Entry entry)
    {
        if (entry.Limiter.Admit($"Fault ({entry.Fault!.Source}): {entry.Fault.Message}") is not { } line)
            return;
        log.Error(line);
        entry.Logged = true;
    }

    private sealed class Entry(LogLimiter limiter)
    {
        public LogLimiter Limiter { get; } = limiter;

        public Fault? Fault { get; set; }

        public bool Logged { get; set; }
    }
}
