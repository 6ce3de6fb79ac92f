namespace Qmod.Service;

/// <summary>
/// The one way to keep something that recurs from filling the log. It is logged when it starts and when it ends, at most a
/// few times in each period, and the rest is counted. Safe from any thread.
/// </summary>
/// <param name="write">The log's method for the priority.</param>
public sealed class QuietLog(Action<string> write, TimeProvider clock)
{
    private const int Burst = 3;
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(10);

    private readonly Lock gate = new();
    private long periodStart;
    private int admitted, withheld;
    private bool isLogged;

    /// <summary>The latest message, for as long as it holds.</summary>
    public string? Standing { get; private set; }

    private bool IsNewPeriod => admitted == 0 || clock.GetElapsedTime(periodStart) >= Period;

    /// <summary>For a state. Call it again now and then, so that one which flaps and then stays is logged at last.</summary>
    public void Start(string message)
    {
        lock (gate)
        {
            if (Standing is null || (!isLogged && IsNewPeriod))
                isLogged = TryWrite(message);
            Standing = message;
        }
    }

    /// <returns>Whether its start is in the log, so that its end belongs there too.</returns>
    public bool End()
    {
        lock (gate)
        {
            bool wasLogged = isLogged;
            (Standing, isLogged) = (null, false);
            return wasLogged;
        }
    }

    /// <summary>For what is over at once.</summary>
    public void Note(string message)
    {
        lock (gate)
            TryWrite(message);
    }

    private bool TryWrite(string message)
    {
        if (IsNewPeriod)
            (periodStart, admitted) = (clock.GetTimestamp(), 0);
        if (admitted == Burst)
        {
            withheld++;
            return false;
        }

        string note = withheld > 0 ? $" (It happened {withheld} times unlogged.)" : "";
        if (++admitted == Burst)
            note = $" (This keeps happening, so it is logged at most {Burst} times in {Period.TotalMinutes} minutes.)";
        withheld = 0;
        write(message + note);
        return true;
    }
}
