namespace Qmod.Storage;

/// <summary>What the owner has said of a visit, as a file in its events' folders. It may be set while the service runs.</summary>
public sealed class VisitMark
{
    private readonly string file;

    private VisitMark(string file) => this.file = file;

    /// <summary>Saves its visit from removal.</summary>
    public static VisitMark Keep { get; } = new(EventLayout.KeepMark);

    public static VisitMark FalseAlarm { get; } = new(EventLayout.FalseAlarmMark);

    public bool IsOn(StoredVisit visit) => visit.Events.Any(stored => IsIn(stored.Folder));

    public bool IsIn(string folder) => File.Exists(Path.Combine(folder, file));

    /// <summary>Every event gets one, since those from before there were visits do not name theirs.</summary>
    /// <returns>How many of its events are still there.</returns>
    public int Set(StoredVisit visit) => Change(visit, path => Disk.Replace(path, "{\"version\":1}\n"u8));

    public void Clear(StoredVisit visit) => Change(visit, File.Delete);

    private int Change(StoredVisit visit, Action<string> change)
    {
        int changed = 0;
        foreach (StoredEvent stored in visit.Events)
        {
            try
            {
                change(Path.Combine(stored.Folder, file));
                Directory.SetLastWriteTimeUtc(stored.Folder, DateTime.UtcNow);
                changed++;
            }
            catch (IOException) when (!Directory.Exists(stored.Folder))
            {
                // The service has just removed this event to make room.
            }
        }

        // The times of change tell a running service to look again.
        Directory.SetLastWriteTimeUtc(Path.GetDirectoryName(visit.Events[0].Folder)!, DateTime.UtcNow);
        return changed;
    }
}
