using System.Collections.Concurrent;

namespace Qmod.Service;

/// <summary>Bounds the memory that waits to be encoded. One thread rents; any may return.</summary>
internal sealed class BufferPool<T>(int size)
    where T : class, new()
{
    private readonly ConcurrentStack<T> free = new();
    private int created;

    public int Available => free.Count + size - created;

    public T? TryRent()
    {
        if (free.TryPop(out T? buffer) || created == size)
            return buffer;
        created++;
        return new T();
    }

    public void Return(T buffer) => free.Push(buffer);
}
