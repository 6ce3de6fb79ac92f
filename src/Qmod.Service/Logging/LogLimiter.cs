namespace Qmod.Service;

/// <summary>Lets a recurring message through a few times in each period, and counts the rest. Not thread-safe.</summary>
internal sealed class LogLimiter(TimeProvider clock)
{
    private const int Burst = 3;
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(10);

    private long periodStart;
    private int admitted, withheld;

    public bool WouldAdmit => admitted < Burst || clock.GetElapsedTime(periodStart) >= Period;

    /// <returns>The line to log, or null to log nothing.</returns>
    public string? Admit(string message)
    {
        if (admitted == 0 || clock.GetElapsedTime(periodStart) >= Period)
            (periodStart, admitted) = (clock.GetTimestamp(), 0);
        if (admitted == Burst)
        {
            withheld++;
            return null;
        }

        string note = withheld > 0 ? $" (It happened {withheld} times unlogged.)" : "";
        if (++admitted == Burst)
            note = $" (This keeps happening, so it is logged at most {Burst} times in {Period.TotalMinutes} minutes.)";
        withheld = 0;
        return message + note;
    }
}
