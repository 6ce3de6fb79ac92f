namespace Qmod.Classification;

/// <summary>A copy of all that a look needs: an object with its surroundings, and its mask. It is reusable.</summary>
public sealed class Crop
{
    /// <summary>The crop's side over the object's longer one.</summary>
    private const float Context = 2;

    /// <summary>In the frame's pixels. Enlarging further shows the network nothing but blur.</summary>
    private const int LeastSide = 64;

    internal FrameSample Picture { get; } = new(2 * Classifier.InputSide);

    internal MaskGrid Mask { get; } = new();

    /// <summary>It allocates nothing, and keeps neither the frame nor the reader.</summary>
    /// <param name="box">The object, in the frame's pixels.</param>
    public void Cut(in FrameView frame, Box box, MaskRowReader mask)
    {
        Box part = Around(box, frame.Width, frame.Height);
        Picture.CopyFrom(frame, part);
        Mask.CopyFrom(mask, frame.Width, part);
    }

    /// <summary>A square, moved into the frame and cut to it. The model was trained on stretched pictures.</summary>
    internal static Box Around(Box box, int frameWidth, int frameHeight)
    {
        int side = Math.Max(LeastSide, (int)(Context * Math.Max(box.Width, box.Height)));
        int width = Math.Min(side, frameWidth), height = Math.Min(side, frameHeight);
        int left = Math.Clamp((box.Left + box.Right - width) / 2, 0, frameWidth - width);
        int top = Math.Clamp((box.Top + box.Bottom - height) / 2, 0, frameHeight - height);
        return new Box(left, top, left + width, top + height);
    }
}
