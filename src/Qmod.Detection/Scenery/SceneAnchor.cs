namespace Qmod.Detection;

/// <summary>
/// Links the picture to the coordinates in which places are remembered: those of a recent frame. Resampling what is remembered
/// at every frame would soon blur it, so that is done only when the camera has moved on.
/// </summary>
internal sealed class SceneAnchor(PlanePool pool, int columns, int rows)
{
    /// <summary>Interpolation smooths noise, so the null warps fit a little better even when the camera has not moved.</summary>
    private const float FixedAllowance = 1.1f;

    /// <summary>A larger difference in coarse texture is an object, and says nothing about the camera.</summary>
    private const float Truncation = 0.15f;

    private readonly Box whole = new(0, 0, columns, rows);
    private readonly MotionField fromAnchor = MotionField.Take(pool, columns, rows);
    private readonly GridWarp intoAnchor = new(pool, columns, rows), intoPicture = new(pool, columns, rows);
    private readonly Plane<float> scratch = pool.TakeGrid(columns, rows);
    private MotionField toAnchor = MotionField.Take(pool, columns, rows), spare = MotionField.Take(pool, columns, rows);

    /// <summary>
    /// Whether the picture lies on the anchor as it is. Water and foliage drag the null warp along, and under a fixed camera
    /// that drift must not move the places.
    /// </summary>
    public bool IsFixed { get; private set; } = true;

    /// <summary>The mean distance between picture and anchor, in pixels.</summary>
    public float Shift
    {
        get
        {
            Pointwise.Length(toAnchor.X, toAnchor.Y, scratch);
            return Mean(scratch);
        }
    }

    /// <summary>Makes the picture the anchor.</summary>
    public void Reset()
    {
        toAnchor.Fill(default);
        fromAnchor.Fill(default);
        IsFixed = true;
    }

    /// <param name="texture">The new picture's coarse texture.</param>
    /// <param name="remembered">The background's, in the anchor's coordinates.</param>
    public void Advance(MotionField nullWarp, Plane<float> texture, Plane<float> remembered)
    {
        Warping.Compose(nullWarp, whole, toAnchor, spare);
        (toAnchor, spare) = (spare, toAnchor);
        Grid.Scale(nullWarp.X, -1, 0, spare.X);
        Grid.Scale(nullWarp.Y, -1, 0, spare.Y);
        Warping.Compose(fromAnchor, whole, spare, fromAnchor);

        intoAnchor.Set(fromAnchor);
        intoAnchor.Apply(texture, scratch);
        float following = Mismatch(scratch, remembered);
        IsFixed = Mismatch(texture, remembered) <= FixedAllowance * following;
        if (!IsFixed)
            intoPicture.Set(toAnchor);
    }

    public void ToAnchor(Plane<float> picture, Plane<float> destination) => Resample(picture, intoAnchor, destination);

    public void ToPicture(Plane<float> remembered, Plane<float> destination) => Resample(remembered, intoPicture, destination);

    /// <summary><see cref="ToPicture"/> for reading only: it gives the plane itself if there is nothing to do.</summary>
    public Plane<float> InPicture(Plane<float> remembered, Plane<float> memory) => View(remembered, intoPicture, memory);

    /// <summary>The same for <see cref="ToAnchor"/>.</summary>
    public Plane<float> InAnchor(Plane<float> picture, Plane<float> memory) => View(picture, intoAnchor, memory);

    /// <summary>Zeroes the weights, in the anchor's coordinates, of places that have left the picture.</summary>
    public void DropOutOfView(Plane<float> weights)
    {
        if (!IsFixed)
            intoAnchor.DropOutside(weights);
    }

    /// <summary>Zeroes the weights, in the picture, of places that have come into view since the anchor.</summary>
    public void DropNewlySeen(Plane<float> weights)
    {
        if (!IsFixed)
            intoPicture.DropOutside(weights);
    }

    /// <summary>Brings what is remembered into the picture's coordinates, before a <see cref="Reset"/>.</summary>
    /// <param name="isWeight">Whether it must be zero for places that have only now come into view.</param>
    public void Carry(Plane<float> remembered, bool isWeight)
    {
        ToPicture(remembered, scratch);
        scratch.CopyTo(remembered);
        if (isWeight)
            DropNewlySeen(remembered);
    }

    private void Resample(Plane<float> source, GridWarp warp, Plane<float> destination)
    {
        if (IsFixed)
            source.CopyTo(destination);
        else
            warp.Apply(source, destination);
    }

    private Plane<float> View(Plane<float> source, GridWarp warp, Plane<float> memory)
    {
        if (IsFixed)
            return source;
        warp.Apply(source, memory);
        return memory;
    }

    private float Mismatch(Plane<float> texture, Plane<float> remembered)
    {
        Pointwise.Difference(texture, remembered, Truncation, scratch);
        return Mean(scratch);
    }

    private float Mean(Plane<float> values) => Grid.Sum(values) / whole.Area;
}
