namespace Qmod.Detection;

/// <summary>Working memory for one region at a time, which measuring and segmenting take turns at.</summary>
internal sealed class RegionTools
{
    /// <param name="sobolev">Nothing else may use it while a region is worked on.</param>
    public RegionTools(PlanePool pool, int width, int height, MotionPipeline motion, SobolevWarp sobolev)
    {
        Trajectories = new Trajectories(pool, width / Cells.Side, height / Cells.Side, motion.Window, motion.Flow.Distant);
        Warps = new RegionWarps(pool, width / Cells.Side, height / Cells.Side, motion, Trajectories, sobolev);
        Share = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
        Weights = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
    }

    public Trajectories Trajectories { get; }

    public RegionWarps Warps { get; }

    /// <summary>For the cluster in its box: its cells, and their weights.</summary>
    public Plane<float> Share { get; }

    public Plane<float> Weights { get; }
}
