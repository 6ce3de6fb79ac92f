namespace Qmod.Detection;

/// <summary>The loop of Algorithm 1: fits the two warps to a region, then descends E_seg to a better region.</summary>
internal sealed unsafe class RegionSegmentation(PlanePool pool, int width, int height, MotionPipeline pipeline, RegionWarps warps)
{
    private const int ColourPasses = 3;
    private const int DescentSteps = 8;

    // E_seg's weights, all in one unit: per nat of colour, for lying in the cluster, and against any pixel.
    private const float ColourWeight = 65;
    private const float ClusterWeight = 40;
    private const float AreaCost = 60;

    // A pixel of outline costs the least along a step of this share of the box's contrast, and the most where it is flat.
    private const float OutlineCost = 1000;
    private const float LeastOutlineCost = 20;
    private const float EdgeContrast = 0.9f;

    private readonly MotionCosts motion = new(pool, width, height, pipeline, warps);
    private readonly ColourHistograms colours = new(pool, width, height);
    private readonly Plane<byte> priorMemory = pool.TakePicture(width, height);
    private readonly RelaxedRegion relaxed = new(pool, width, height);
    private readonly Plane<short> preferenceMemory = pool.Take<short>(width, height);
    private readonly Plane<float> shareMemory = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    private Box cells;

    /// <summary>R_n in the whole picture, from 0 to 255.</summary>
    public Plane<byte> Mask { get; } = pool.TakePicture(width, height);

    /// <summary>Each cell of the box's share of <see cref="Mask"/>, with a zero border.</summary>
    public Plane<float> Share => shareMemory.Resized(cells.Width, cells.Height);

    /// <param name="initial">Each cell of the box's share of the initial region, with a zero border.</param>
    /// <param name="consistency">Low where the forward flow says that a cell was just uncovered.</param>
    /// <param name="span">How many frames back the pictures are compared.</param>
    public void Segment(Box box, Plane<float> initial, Plane<float> consistency, int span)
    {
        Mask.Window(cells.Scale(Cells.Side)).Clear();
        cells = box;
        Box pixels = box.Scale(Cells.Side);
        Plane<byte> region = Mask.Window(pixels), prior = priorMemory.Resized(pixels.Width, pixels.Height);
        Plane<short> preference = preferenceMemory.Resized(pixels.Width, pixels.Height);

        Grid.Smooth(initial, Share);
        Resampling.FromCells(Share, prior);
        Grid.Multiply(initial, consistency, Share);
        Share.ClearBorder();
        Resampling.FromCells(Share, region);
        relaxed.Start(region);
        motion.Newest.Load(pipeline.Window[0].Picture);
        colours.Quantise(motion.Newest.Channels, pixels);
        PriceOutline(pixels, 1, relaxed.EastCost);
        PriceOutline(pixels, Mask.Stride, relaxed.SouthCost);

        warps.SetRegion(box, Share);
        warps.FitLadder(span);
        motion.Measure(box, colours.Contrast);
        for (int pass = 0; pass < ColourPasses; pass++)
        {
            motion.Sum(Mask, preference);
            colours.AddLogRatios(region, ColourWeight, preference);
            AddPrior(prior, preference);
            relaxed.Descend(preference, DescentSteps, region);
        }

        Resampling.ToCells(region, Share);
        Share.ClearBorder();
    }

    private static void AddPrior(Plane<byte> prior, Plane<short> preference)
    {
        Vector128<short> cost = Vector128.Create((short)AreaCost), weight = Lanes.Fraction(ClusterWeight / 256);
        for (int y = 0; y < prior.Height; y++)
        {
            byte* from = prior.Row(y);
            short* to = preference.Row(y);
            for (nint x = 0, end = prior.Width; x < end; x += 8)
                (Vector128.Load(to + x) + Lanes.MultiplyFraction(Lanes.LoadWidened(from + x), weight) - cost).Store(to + x);
        }
    }

    /// <summary>
    /// The smoothness prior −log p(R): an outline costs its length, and less where it follows an edge in the picture.
    /// </summary>
    private void PriceOutline(Box pixels, nint neighbour, Plane<short> destination)
    {
        Plane<byte>[] colour = motion.Newest.Channels;
        short limit = (short)Math.Clamp(colours.Contrast * EdgeContrast + 4, 4, 255);
        Vector128<short> limits = Vector128.Create(limit), scale = Vector128.Create((short)(32767 / limit));
        Vector128<short> least = Vector128.Create((short)LeastOutlineCost), range = Vector128.Create((short)OutlineCost);
        for (int y = 0; y < pixels.Height; y++)
        {
            nint start = (pixels.Top + y) * Mask.Stride + pixels.Left;
            byte* luma = colour[0].Origin + start, blue = colour[1].Origin + start, red = colour[2].Origin + start;
            short* to = destination.Row(y);
            for (nint x = 0, end = pixels.Width; x < end; x += 8)
            {
                Vector128<short> step = Step(luma + x, neighbour) + ((Step(blue + x, neighbour) + Step(red + x, neighbour)) << 1);
                Vector128<short> flatness = (limits - Vector128.Min(step, limits)) * scale;
                (least + Lanes.MultiplyFraction(Lanes.MultiplyFraction(flatness, flatness), range)).Store(to + x);
            }
        }

        static Vector128<short> Step(byte* at, nint neighbour) =>
            Vector128.Abs(Lanes.LoadWidened(at + neighbour) - Lanes.LoadWidened(at));
    }
}
