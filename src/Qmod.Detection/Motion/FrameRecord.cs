namespace Qmod.Detection;

/// <summary>A frame i in the window, with everything that is computed once for the pair (i, i − 1).</summary>
internal sealed class FrameRecord(PlanePool pool, int width, int height)
{
    private RecentPlanes? recent;

    public long Frame { get; set; }

    public TimeSpan Time { get; set; }

    /// <summary>It differs from the one before by noise alone, whatever the long lag still shows.</summary>
    public bool IsStill { get; set; }

    public YuvImage Picture { get; } = YuvImage.Take(pool, width, height, border: 2);

    /// <summary>Only up to <see cref="FrameWindow.LongestRecentLag"/>.</summary>
    public RecentPlanes Recent => recent ?? throw new InvalidOperationException("The frame is too old to have these planes.");

    public Plane<byte> Texture => Recent.Pyramid[0];

    /// <summary>The dense warp w^NL, backward to the frame before.</summary>
    public MotionField Flow { get; } = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>The null hypothesis's warp w^null, backward to the frame before.</summary>
    public MotionField NullWarp { get; } = MotionField.Take(pool, width / Cells.Side, height / Cells.Side);

    /// <summary>Per cell, how much of Res^null the dense warp takes away: from −1 to 1.</summary>
    public Plane<float> Gain { get; } = pool.TakeGrid(width / Cells.Side, height / Cells.Side);

    /// <summary>The mean of Res^NL over the picture.</summary>
    public float MeanResidual { get; set; }

    public float MeanSquaredResidual { get; set; }

    public void Keep(RecentPlanes planes) => recent = planes;

    public void TakeOver(FrameRecord old) => (recent, old.recent) = (old.recent, null);
}
