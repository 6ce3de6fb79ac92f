namespace Qmod.Vision;

/// <summary><see cref="Residual"/> between a picture and another under a warp.</summary>
/// <param name="Reference">The whole picture in which the box of cells lies.</param>
/// <param name="Warp">It covers only the box, as do the results.</param>
public readonly unsafe record struct WarpedResidual(Plane<byte> Reference, Plane<byte> Source, MotionField Warp, Box Box)
{
    public void PerCell(Plane<float> destination, Workers workers) =>
        workers.Bands(Box, (residual: this, destination), static (all, band) =>
        {
            BandWarp warp = new(all.residual.Warp, all.residual.Box, band);
            byte* memory = stackalloc byte[warp.Bytes];
            Residual.PerCell(
                all.residual.ReferenceIn(band), warp.Apply(all.residual.Source, memory), all.destination.Window(warp.Within));
        });

    public void Gradient(MotionField destination, Workers workers) =>
        workers.Bands(Box, (residual: this, destination), static (all, band) =>
        {
            BandWarp warp = new(all.residual.Warp, all.residual.Box, band);
            byte* memory = stackalloc byte[warp.Bytes];
            Residual.Gradient(
                all.residual.ReferenceIn(band), warp.Apply(all.residual.Source, memory), all.destination.Window(warp.Within));
        });

    private Plane<byte> ReferenceIn(Box band) => Reference.Window(band.Scale(Cells.Side));
}
