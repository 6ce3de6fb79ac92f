using System.Runtime.InteropServices;

namespace Qmod.Vision;

/// <summary>
/// Zeroed memory straight from the kernel. A page costs nothing until it is used, and all go back when they are freed. The C
/// library's allocator keeps freed memory, and touches every page of it to zero it again.
/// </summary>
internal static partial class Pages
{
    private const int ReadAndWrite = 3, PrivateAndAnonymous = 0x22;

    public static nint Take(long bytes) => Map(0, (nuint)bytes, ReadAndWrite, PrivateAndAnonymous, -1, 0) is not -1 and var start
        ? start
        : throw new InsufficientMemoryException($"There are not {bytes} bytes of memory to spare.");

    public static void Free(nint start, long bytes) => _ = Unmap(start, (nuint)bytes);

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int descriptor, nint offset);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}
