using System.Runtime.InteropServices;

namespace Qmod.Edge.Commands;

internal static partial class NativeHeap
{
    private const int MapThreshold = -3, UsualThreshold = 128 * 1024;

    /// <summary>
    /// The C library raises its threshold after it frees a large block, and then keeps the encoders' megabytes for good.
    /// Setting the threshold stops that.
    /// </summary>
    public static void ReturnLargeBlocks() => _ = SetOption(MapThreshold, UsualThreshold);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetOption(int option, int value);
}
