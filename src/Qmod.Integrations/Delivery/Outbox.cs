using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>What one integration has yet to deliver. It is bounded, and outlasts a power cut. Safe from any thread.</summary>
/// <remarks>A letter is written to the disk only once it has had to wait, so the card is spared while all is well.</remarks>
internal sealed class Outbox : IDisposable
{
    public const int Room = 500, VideoRoom = 5, PictureRoom = 8 << 20;

    /// <summary>This often, it saves the letters that have waited half as long.</summary>
    public static readonly TimeSpan SaveAfter = TimeSpan.FromSeconds(2);

    private readonly Lock gate = new(), writing = new();
    private readonly List<(Letter Letter, long AddedAt)> waiting = [];
    private readonly string name;
    private readonly IServiceControl service;
    private readonly LetterFiles? files;
    private readonly QuietLog failures;
    private readonly ITimer saver;
    private TaskCompletionSource arrival = NewArrival();
    private bool isSaveDue, isClosed;

    public Outbox(string name, IServiceControl service)
    {
        (this.name, this.service, failures) = (name, service, new QuietLog(service.Log.Warning, service.Clock));
        files = service.OutboxDirectory is { } root ? new LetterFiles(Path.Combine(root, name)) : null;
        saver = service.Clock.CreateTimer(_ => Save(SaveAfter / 2), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        OnDisk(folder => folder.Load().ForEach(Add));
    }

    /// <summary>Oldest first.</summary>
    public Letter[] Letters
    {
        get
        {
            lock (gate)
                return [.. waiting.Select(each => each.Letter)];
        }
    }

    /// <summary>Of those that are to be sent.</summary>
    public int Count => Letters.Count(letter => letter.Kind != LetterKind.StandingFault);

    /// <summary>Completes when the next letter is added. Take it before looking at the letters.</summary>
    public Task NextArrival
    {
        get
        {
            lock (gate)
                return (arrival = arrival.Task.IsCompleted ? NewArrival() : arrival).Task;
        }
    }

    /// <summary>It never waits, and ignores one that it has. Without room, the oldest of the least grave makes way.</summary>
    public void Add(Letter letter)
    {
        bool isFull;
        lock (gate)
        {
            if (waiting.Exists(each => each.Letter.Id == letter.Id))
                return;
            waiting.Add((letter, service.Clock.GetTimestamp()));
            Letter[] alike = [.. waiting.Select(each => each.Letter).Where(each => each.Kind == letter.Kind)];
            isFull = alike.Length > (letter.Kind == LetterKind.Video ? VideoRoom : Room);
            if (isFull && alike.MinBy(each => each.Gravity) is var least)
                waiting.RemoveAll(each => ReferenceEquals(each.Letter, least));
            LimitPictures();
            SaveLater();
            arrival.TrySetResult();
        }

        if (isFull)
            service.CountDropped(name, 1, "its outbox is full");
    }

    public void Remove(IEnumerable<Letter> done)
    {
        HashSet<string> ids = [.. done.Select(letter => letter.Id)];
        lock (gate)
            waiting.RemoveAll(each => ids.Contains(each.Letter.Id));
        OnDisk(folder => folder.KeepOnly(Letters));
    }

    /// <summary>For when they are known to have to wait.</summary>
    public void SaveAll() => Save(TimeSpan.Zero);

    public void Dispose()
    {
        SaveAll();
        lock (writing)
            isClosed = true;
        saver.Dispose();
    }

    private static TaskCompletionSource NewArrival() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void LimitPictures()
    {
        long bytes = waiting.Sum(each => (long)each.Letter.Picture.Length);
        if (bytes <= PictureRoom)
            return;
        foreach (Letter letter in Letters.OrderBy(each => (each.Kind == LetterKind.Visit, each.Gravity)))
        {
            if (bytes > PictureRoom)
                (bytes, letter.Picture) = (bytes - letter.Picture.Length, default);
        }
    }

    private void SaveLater()
    {
        if (!isSaveDue && files is not null)
            isSaveDue = saver.Change(SaveAfter, Timeout.InfiniteTimeSpan);
    }

    private void Save(TimeSpan leastAge) => OnDisk(folder =>
    {
        Letter[] due;
        lock (gate)
        {
            due = [.. waiting.Where(each => service.Clock.GetElapsedTime(each.AddedAt) >= leastAge).Select(each => each.Letter)];
            isSaveDue = false;
            if (due.Length < waiting.Count)
                SaveLater();
        }

        folder.KeepOnly(Letters);
        foreach (Letter letter in due.Where(letter => !folder.Has(letter)))
            folder.Save(letter);
    });

    private void OnDisk(Action<LetterFiles> work)
    {
        try
        {
            lock (writing)
            {
                if (files is not null && !isClosed)
                    work(files);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            failures.Note($"What waits for {name} is held in memory alone. {Trouble.Cause(exception)} Check that folder's disk.");
        }
    }
}
