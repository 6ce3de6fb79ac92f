using System.Runtime.InteropServices;

namespace Qmod.Vision.Tests;

/// <summary>
/// Memory between two forbidden pages, so that reading outside a span that touches either one crashes the test.
/// </summary>
internal sealed unsafe partial class GuardedBytes : IDisposable
{
    private const int ReadAndWrite = 3, PrivateAndAnonymous = 0x22;

    private readonly int page = Environment.SystemPageSize, capacity;
    private readonly byte* mapping;

    public GuardedBytes(int size)
    {
        capacity = (size + page - 1) / page * page;
        mapping = Map(null, capacity + 2 * page, 0, PrivateAndAnonymous, -1, 0);
        Assert.Equal(0, Protect(mapping + page, capacity, ReadAndWrite));
    }

    public Span<byte> Take(int length, bool atEnd) => new(mapping + page + (atEnd ? capacity - length : 0), length);

    public void Dispose() => Assert.Equal(0, Unmap(mapping, capacity + 2 * page));

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial byte* Map(byte* address, nint length, int protection, int flags, int descriptor, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(byte* address, nint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(byte* address, nint length);
}
