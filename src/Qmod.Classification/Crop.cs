namespace Qmod.Classification;

/// <summary>A copy of all that a look needs: an object with its surroundings, and its mask. It is reusable.</summary>
public sealed class Crop
{
    /// <summary>The crop's side over the object's longer one. With less, a box around all of the crop may fit the mask.</summary>
    private const float Context = 2;

    /// <summary>In the frame's pixels. Enlarging further shows the network nothing but blur.</summary>
    private const int LeastSide = 64;

    internal FrameSample Picture { get; } = new(2 * Classifier.InputSide);

    internal MaskGrid Mask { get; } = new();

    /// <summary>The part of the frame that it shows.</summary>
    internal Box Part { get; private set; }

    /// <summary>It allocates nothing, and keeps neither the frame nor the reader.</summary>
    /// <param name="box">The object, in the frame's pixels.</param>
    public void Cut(in FrameView frame, Box box, MaskRowReader mask)
    {
        Part = Around(box, frame.Width, frame.Height);
        Picture.CopyFrom(frame, Part);
        Mask.CopyFrom(mask, frame.Width, Part);
    }

    /// <summary>A box in the frame's pixels, cut to the crop.</summary>
    internal Box Locate(ScoredBox box)
    {
        static int Pixel(float share, int length) => (int)MathF.Round(Math.Clamp(share, 0, 1) * length);
        return new Box(
            Pixel(box.From.X, Part.Width), Pixel(box.From.Y, Part.Height),
            Pixel(box.To.X, Part.Width), Pixel(box.To.Y, Part.Height)).Shift(Part.Left, Part.Top);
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
