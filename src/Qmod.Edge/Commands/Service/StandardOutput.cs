using System.Runtime.InteropServices;

namespace Qmod.Edge.Commands;

internal static partial class StandardOutput
{
    /// <summary>Whether the reader of a pipe has gone. The console hides that, so an endless command has to ask.</summary>
    public static bool IsClosed
    {
        get
        {
            const short ErrorOrHangUp = 0x8 | 0x10;
            PollEntry entry = new() { Descriptor = 1 };
            return Poll(ref entry, 1, 0) > 0 && (entry.Happened & ErrorOrHangUp) != 0;
        }
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollEntry entries, nuint count, int timeoutMs);

    private struct PollEntry
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
