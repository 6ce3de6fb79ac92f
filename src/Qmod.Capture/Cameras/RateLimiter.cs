namespace Qmod.Capture;

/// <summary>Thins the frames of a camera that cannot be slowed to the wanted rate, before they cost any decoding.</summary>
/// <param name="rate">Null lets every frame through.</param>
internal sealed class RateLimiter(double? rate)
{
    // Credit may be saved and slightly overdrawn, so that jitter costs no frames when the camera is at the wanted rate.
    private const double MostCredit = 2, Price = 0.75;

    private double credit = 1;
    private TimeSpan? last;

    public bool IsDue(TimeSpan time)
    {
        credit = Math.Min(MostCredit, credit + Math.Max(0, (time - (last ?? time)).TotalSeconds) * (rate ?? 0));
        last = time;
        return rate is null || credit >= Price;
    }

    public void Spend() => credit--;
}
