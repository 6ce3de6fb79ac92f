namespace Qmod.Web;

/// <summary>Runs work that blocks. The pool has a thread for each core, and every request needs one of them.</summary>
internal static class OwnThread
{
    private static readonly TaskFactory Factory = new(
        TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously, TaskContinuationOptions.None);

    public static Task Run(Action work) => Factory.StartNew(work);

    public static Task<T> Run<T>(Func<T> work) => Factory.StartNew(work);
}
