namespace Qmod.Detection;

/// <summary>What is known of a camera. A cover can only be told from what the camera showed before it.</summary>
/// <param name="Fault">Covered or frozen; null when all is well.</param>
/// <param name="LongestRepeat">The longest that it has repeated a picture and then gone on.</param>
public readonly record struct CameraCondition(DetectorEventKind? Fault, float UsualDetail, TimeSpan LongestRepeat);

/// <summary>Notices a picture that has lost its detail, or that has stopped changing.</summary>
internal sealed unsafe class CameraHealth(PlanePool pool, int width, int height)
{
    /// <summary>Covered is less than this share of the usual coarse detail, and uncovered twice that.</summary>
    private const float CoveredShare = 0.15f;

    /// <summary>In texture levels. Even fog has more.</summary>
    private const float NoDetail = 0.4f;

    private static readonly TimeSpan CoveredAfter = TimeSpan.FromSeconds(1), DetailMemory = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LeastPatience = TimeSpan.FromSeconds(2), LongestPatience = TimeSpan.FromMinutes(1);

    /// <summary>Cameras that save bandwidth send a key frame only every minute or two.</summary>
    private static readonly TimeSpan LongestKeyFrameInterval = TimeSpan.FromMinutes(5);

    private readonly Plane<byte> last = pool.Take<byte>(width, height);
    private TimeSpan? lastTime;
    private TimeSpan changedAt, detailedAt, longestRepeat;
    private float usualDetail;
    private bool hasRepeatedAfresh;
    private DetectorEventKind? fault;

    public CameraCondition Condition
    {
        get => new(fault, usualDetail, longestRepeat);
        set => (fault, usualDetail, longestRepeat) = value;
    }

    /// <summary>A source that does not tell its key frames may still have them. Having seen it repeat, wait longer.</summary>
    private TimeSpan Patience => new(Math.Clamp(3 * longestRepeat.Ticks, LeastPatience.Ticks, LongestPatience.Ticks));

    /// <param name="coarseTexture">Coarse, so that sensor noise and a lens out of focus make no difference.</param>
    /// <param name="mayRepeat">As <see cref="FrameView.MayRepeat"/>.</param>
    /// <returns>The camera's new state, if it has changed.</returns>
    public DetectorEventKind? Observe(Plane<byte> luma, Plane<byte> coarseTexture, TimeSpan time, bool mayRepeat)
    {
        if (lastTime is null)
        {
            // A fault that was handed on stands until a frame shows otherwise.
            changedAt = fault == DetectorEventKind.CameraFrozen ? time - Patience : time;
            detailedAt = fault == DetectorEventKind.CameraCovered ? time - CoveredAfter : time;
            luma.CopyTo(last);
        }

        // A sensor's noise shows in every key frame, so only one of those that has not changed tells a frozen camera.
        bool hasChanged = ObserveChange(luma, time);
        hasRepeatedAfresh = lastTime is null
            ? fault == DetectorEventKind.CameraFrozen
            : !hasChanged && (hasRepeatedAfresh || !mayRepeat);
        ObserveDetail(MeanContrast(coarseTexture), time);
        lastTime = time;

        DetectorEventKind? before = fault;
        fault = time - detailedAt >= CoveredAfter ? DetectorEventKind.CameraCovered
            : time - changedAt >= (hasRepeatedAfresh ? Patience : LongestKeyFrameInterval) ? DetectorEventKind.CameraFrozen
            : null;
        return fault == before ? null : fault ?? DetectorEventKind.CameraRestored;
    }

    /// <summary>Within rows only. Rolling bands are no detail, nor is their filter's trace of the earlier view.</summary>
    private static float MeanContrast(Plane<byte> texture)
    {
        int whole = texture.Width & -16, total = 0;
        for (int y = 0; y < texture.Height; y++)
        {
            int mean = (SumOfDifferences(texture.Row(y), whole, from: 0) + whole / 2) / whole;
            total += SumOfDifferences(texture.Row(y), whole, (byte)mean);
        }

        return (float)total / (whole * texture.Height);
    }

    private static int SumOfDifferences(byte* row, int width, byte from)
    {
        Vector128<ushort> sum = default;
        for (int x = 0; x < width; x += 16)
            sum = Lanes.AddDifferences(sum, Vector128.Load(row + x), Vector128.Create(from));
        return Lanes.TotalOfDifferences(sum);
    }

    private bool ObserveChange(Plane<byte> luma, TimeSpan time)
    {
        int y = 0;
        while (y < height && luma.RowSpan(y).SequenceEqual(last.RowSpan(y)))
            y++;
        if (y == height)
            return false;

        TimeSpan repeated = (lastTime ?? time) - changedAt;
        longestRepeat = repeated > longestRepeat ? repeated : longestRepeat;
        changedAt = time;
        luma.CopyTo(last);
        return true;
    }

    private void ObserveDetail(float detail, TimeSpan time)
    {
        float needed = Math.Max(NoDetail, CoveredShare * usualDetail) * (fault == DetectorEventKind.CameraCovered ? 2 : 1);
        if (detail < needed)
            return;
        detailedAt = time;
        usualDetail = lastTime is { } before && usualDetail > 0
            ? Portable.Lerp(usualDetail, detail, (float)Math.Min(1, (time - before) / DetailMemory))
            : detail;
    }
}
