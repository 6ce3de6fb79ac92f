namespace Qmod.Vision;

/// <summary>
/// <see cref="Residual"/> between a picture and another under a warp. The warped picture is made a band at a time, and so never
/// leaves the first cache.
/// </summary>
/// <param name="Reference">The whole picture in which the box of cells lies.</param>
/// <param name="Warp">It covers only the box, as do the results.</param>
internal readonly unsafe record struct WarpedResidual(Plane<byte> Reference, Plane<byte> Source, MotionField Warp, Box Box)
{
    public void PerCell(Plane<float> destination, Workers workers) =>
        workers.Bands(Box, (residual: this, destination), static (all, band) =>
        {
            byte* memory = stackalloc byte[BytesFor(band)];
            Residual.PerCell(all.residual.ReferenceIn(band), all.residual.Warped(band, memory),
                all.destination.Window(all.residual.Within(band)));
        });

    public void Gradient(MotionField destination, Workers workers) =>
        workers.Bands(Box, (residual: this, destination), static (all, band) =>
        {
            byte* memory = stackalloc byte[BytesFor(band)];
            Residual.Gradient(all.residual.ReferenceIn(band), all.residual.Warped(band, memory),
                all.destination.Window(all.residual.Within(band)));
        });

    private static int StrideFor(Box band) => PlanePool.PaddedWidth(band.Width * Cells.Side);

    private static int BytesFor(Box band) => StrideFor(band) * band.Height * Cells.Side;

    private Box Within(Box band) => band.Shift(-Box.Left, -Box.Top);

    private Plane<byte> ReferenceIn(Box band) => Reference.Window(band.Scale(Cells.Side));

    private Plane<byte> Warped(Box band, byte* memory)
    {
        Box pixels = band.Scale(Cells.Side);
        Plane<byte> warped = new(memory, pixels.Width, pixels.Height, StrideFor(band), border: 0);
        Warping.Picture(Source, Warp.Window(Within(band)), band, warped);
        return warped;
    }
}
