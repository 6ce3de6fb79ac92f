namespace Qmod.Detection;

/// <summary>Notices a picture that has lost its detail, or that has stopped changing.</summary>
internal sealed unsafe class CameraHealth(PlanePool pool, int width, int height)
{
    /// <summary>Covered is less than this share of the usual coarse detail, and uncovered twice that.</summary>
    private const float CoveredShare = 0.15f;

    /// <summary>In texture levels. Even fog has more.</summary>
    private const float NoDetail = 0.4f;

    private static readonly TimeSpan CoveredAfter = TimeSpan.FromSeconds(1), DetailMemory = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestPatience = TimeSpan.FromMinutes(1);

    private readonly Plane<byte> last = pool.Take<byte>(width, height);
    private TimeSpan patience = TimeSpan.FromSeconds(2);
    private TimeSpan? lastTime;
    private TimeSpan changedAt, detailedAt;
    private float usualDetail;
    private DetectorEventKind state = DetectorEventKind.CameraRestored;

    /// <param name="coarseTexture">Coarse, so that sensor noise and a lens out of focus make no difference.</param>
    /// <returns>The camera's new state, if it has changed.</returns>
    public DetectorEventKind? Observe(Plane<byte> luma, Plane<byte> coarseTexture, TimeSpan time)
    {
        if (lastTime is null)
            (changedAt, detailedAt) = (time, time);
        ObserveChange(luma, time);
        ObserveDetail(MeanContrast(coarseTexture), time);
        lastTime = time;

        DetectorEventKind before = state;
        state = time - detailedAt >= CoveredAfter ? DetectorEventKind.CameraCovered
            : time - changedAt >= patience ? DetectorEventKind.CameraFrozen
            : DetectorEventKind.CameraRestored;
        return state == before ? null : state;
    }

    private static float MeanContrast(Plane<byte> texture)
    {
        int whole = texture.Width & -16, total = 0;
        for (int y = 0; y < texture.Height; y++)
        {
            Vector128<ushort> sum = default;
            for (int x = 0; x < whole; x += 16)
                sum = Lanes.AddDifferences(sum, Vector128.Load(texture.Row(y) + x), Vector128.Create((byte)128));
            total += Lanes.TotalOfDifferences(sum);
        }

        return (float)total / (whole * texture.Height);
    }

    private void ObserveChange(Plane<byte> luma, TimeSpan time)
    {
        int y = 0;
        while (y < height && luma.RowSpan(y).SequenceEqual(last.RowSpan(y)))
            y++;
        if (y == height)
            return;

        // An encoder repeats a still scene exactly from one key frame to the next. Having seen that, wait longer.
        TimeSpan repeated = (lastTime ?? time) - changedAt;
        if (repeated * 3 > patience)
            patience = repeated * 3 < LongestPatience ? repeated * 3 : LongestPatience;
        changedAt = time;
        luma.CopyTo(last);
    }

    private void ObserveDetail(float detail, TimeSpan time)
    {
        float needed = Math.Max(NoDetail, CoveredShare * usualDetail) * (state == DetectorEventKind.CameraCovered ? 2 : 1);
        if (detail < needed)
            return;
        detailedAt = time;
        usualDetail = lastTime is { } before && usualDetail > 0
            ? Portable.Lerp(usualDetail, detail, (float)Math.Min(1, (time - before) / DetailMemory))
            : detail;
    }
}
