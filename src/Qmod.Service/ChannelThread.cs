using System.Threading.Channels;

namespace Qmod.Service;

/// <summary>Channels whose reader blocks, on a disk or a child program, and so must stay off the thread pool.</summary>
internal static class ChannelThread
{
    /// <summary>Its writers limit what they add, each by what it is worth.</summary>
    public static Channel<T> Unbounded<T>() =>
        Channel.CreateUnbounded<T>(new UnboundedChannelOptions { SingleReader = true, AllowSynchronousContinuations = true });

    /// <summary>Handles each item in order on a thread of its own.</summary>
    /// <param name="handle">It must not throw.</param>
    /// <returns>Completes once the channel has been closed and emptied.</returns>
    public static Task Serve<T>(this Channel<T> channel, string name, Action<T> handle)
    {
        TaskCompletionSource finished = new();
        new Thread(() =>
        {
            while (channel.Reader.WaitToReadAsync().AsTask().Result)
            {
                while (channel.Reader.TryRead(out T? item))
                    handle(item);
            }

            finished.SetResult();
        })
        { Name = name, IsBackground = true }.Start();
        return finished.Task;
    }

    public static Task Serve(this Channel<Action> jobs, string name, Action<Exception> failed) => jobs.Serve<Action>(name, job =>
    {
        try
        {
            job();
        }
        catch (Exception exception)
        {
            failed(exception);
        }
    });

    /// <summary>Completes once every job that is in the channel now has run.</summary>
    public static Task Drained(this Channel<Action> jobs)
    {
        TaskCompletionSource reached = new();
        return jobs.Writer.TryWrite(reached.SetResult) ? reached.Task : Task.CompletedTask;
    }
}
