using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;

namespace Qmod.Web;

/// <summary>Makes room for a new connection by closing an old one. Refusing it would let idle ones lock the owner out.</summary>
internal sealed class ConnectionLimit
{
    private const int Most = 128;

    /// <summary>The least recently used first.</summary>
    private readonly List<Entry> open = [];

    public async Task Serve(ConnectionContext connection, ConnectionDelegate next)
    {
        Entry entry = new(connection);
        connection.Features.Set(entry);
        Admit(entry)?.Connection.Abort();
        try
        {
            await next(connection);
        }
        finally
        {
            lock (open)
                open.Remove(entry);
        }
    }

    /// <param name="isBusy">Whether a request is being answered.</param>
    public void Mark(HttpContext context, bool isBusy)
    {
        Entry entry = context.Features.Get<Entry>()!;
        lock (open)
        {
            entry.IsBusy = isBusy;
            if (open.Remove(entry))
                open.Add(entry);
        }
    }

    /// <returns>The one that must go, if any. The newer half is spared, as a new one is idle until its request arrives.</returns>
    private Entry? Admit(Entry entry)
    {
        lock (open)
        {
            open.Add(entry);
            if (open.Count <= Most)
                return null;
            Entry leaving = open.Take(Most / 2).FirstOrDefault(each => !each.IsBusy) ?? open[0];
            open.Remove(leaving);
            return leaving;
        }
    }

    private sealed class Entry(ConnectionContext connection)
    {
        public ConnectionContext Connection => connection;

        public bool IsBusy { get; set; }
    }
}
