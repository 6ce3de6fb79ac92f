namespace Qmod.Outputs;

/// <summary>Accepts a new level once it has lasted. The first level is accepted at once.</summary>
internal sealed class Debouncer(TimeSpan settlingTime)
{
    private bool? accepted;
    private TimeSpan? differsSince;

    /// <returns>Whether <paramref name="level"/> has just been accepted.</returns>
    public bool Sample(bool level, TimeSpan now)
    {
        differsSince = level == accepted ? null : differsSince ?? now;
        if (differsSince is null || (accepted is not null && now - differsSince < settlingTime))
            return false;
        (accepted, differsSince) = (level, null);
        return true;
    }
}
