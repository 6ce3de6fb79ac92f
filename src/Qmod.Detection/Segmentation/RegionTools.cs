namespace Qmod.Detection;

/// <summary>Working memory for one region at a time, which measuring and segmenting take turns at.</summary>
internal sealed class RegionTools
{
    /// <param name="sobolev">Nothing else may use it while a region is worked on.</param>
    public RegionTools(PlanePool pool, int width, int height, MotionPipeline motion, SobolevWarp sobolev)
    {
        Trajectories = new Trajectories(pool, width / Cells.Side, height / Cells.Side, motion.Window, motion.Flow.Distant);
        Warps = new RegionWarps(pool, width / Cells.Side, height / Cells.Side, motion, Trajectories, sobolev);
        Colours = new ColourHistograms(pool, width, height);
        Share = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
        Weights = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
        Pixels = pool.TakePicture(width, height);
    }

    public Trajectories Trajectories { get; }

    public RegionWarps Warps { get; }

    public ColourHistograms Colours { get; }

    /// <summary>For the cluster in its box: its cells, their weights, and its pixels.</summary>
    public Plane<float> Share { get; }

    public Plane<float> Weights { get; }

    public Plane<byte> Pixels { get; }
}
