namespace Qmod.Vision;

internal static unsafe class PooledArrays
{
    /// <summary>As narrow rows without gaps, since the pool adds a spare row to each plane.</summary>
    public static T* TakeArray<T>(this PlanePool pool, int length) where T : unmanaged =>
        pool.Take<T>(PlanePool.RowQuantum, PlanePool.PaddedWidth(length) / PlanePool.RowQuantum).Origin;
}
