namespace Qmod.Service;

/// <summary>
/// Says so when most frames are dropped as damaged, though enough get through for the camera to count as working.
/// </summary>
internal sealed class DamageAdvisor(ServiceLog log, TimeProvider clock)
{
    private const int FewestFrames = 20;
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(60);

    private readonly QuietLog advice = new(log.Warning, clock);
    private (TimeSpan Time, long Whole, long Broken)? start;

    public void Check(TimeSpan now, long whole, long broken)
    {
        (TimeSpan since, long wholeBefore, long brokenBefore) = start ??= (now, whole, broken);
        if (now - since < Window)
            return;
        start = (now, whole, broken);
        if (broken - brokenBefore < Math.Max(FewestFrames, whole - wholeBefore))
        {
            advice.End();
            return;
        }

        advice.Start("Most of the camera's frames are damaged and are dropped, so visitors may be missed. Check its cable or "
            + "network, and have it send a key frame every second. If a player shows it whole, set camera.keep_damaged = true.");
    }
}
