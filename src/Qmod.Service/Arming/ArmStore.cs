using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Keeps the one <see cref="ArmRecord"/>, on a thread of its own so that a stuck disk delays no disarming.</summary>
internal sealed class ArmStore : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(10);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly ServiceOptions options;
    private readonly StateBoard state;
    private readonly ServiceLog log;
    private readonly Task serving;
    private volatile ArmChoice? wanted;
    private volatile bool hasFailed;
    private TimeSpan retryAt;

    public ArmStore(ServiceOptions options, StateBoard state, ServiceLog log)
    {
        (this.options, this.state, this.log) = (options, state, log);
        serving = jobs.Serve("arm state", Fail);
    }

    public Task Drained => jobs.Drained();

    /// <param name="schedule">The present one's fingerprint.</param>
    /// <returns>The stored choice, if there is one.</returns>
    public ArmChoice? Open(ServiceConfiguration configuration, string? schedule)
    {
        if (options.ArmFile is not { } path)
            return null;
        ArmMigration migration = new(configuration, Path.GetDirectoryName(path));
        if (Path.Exists(path))
        {
            ArmRecord? record = ArmRecord.Read(path);
            if (record is null)
                log.Warning($"{path} cannot be read, so the last choice is forgotten. 'qmod arm' or 'qmod disarm' replaces it.");
            jobs.Writer.TryWrite(migration.RemoveFiles);
            return wanted = record?.Choice;
        }

        wanted = migration.FindChoice(schedule);
        if (wanted is not null)
            jobs.Writer.TryWrite(() => Write(then: migration.RemoveFiles));
        return wanted;
    }

    /// <summary>Call often, under one lock. It writes only a change, or what it has failed to write.</summary>
    public void Keep(ArmChoice? choice)
    {
        if (options.ArmFile is null || (choice == wanted && (!hasFailed || options.Clock.Now() < retryAt)))
            return;
        (wanted, retryAt) = (choice, options.Clock.Now() + RetryInterval);
        jobs.Writer.TryWrite(() => Write());
    }

    public void Dispose()
    {
        if (hasFailed)
            jobs.Writer.TryWrite(() => Write());
        jobs.Writer.TryComplete();
        serving.Wait(TimeSpan.FromSeconds(2));
    }

    private void Write(Action? then = null)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(options.ArmFile)!);
        Disk.Replace(options.ArmFile!, new ArmRecord(ArmRecord.CurrentVersion, wanted).ToBytes());
        hasFailed = false;
        state.Report(FaultKind.Storage, "arm state", null);
        then?.Invoke();
    }

    private void Fail(Exception exception)
    {
        // A full disk still lets the old choice go. With none, a restart errs on the side of being armed.
        Disk.TryDelete(options.ArmFile!);
        hasFailed = true;
        state.Report(
            FaultKind.Storage,
            "arm state",
            $"The arm state will not outlast a restart. {exception.Message.TrimEnd('.')}. Check that folder's disk and owner.");
    }
}
