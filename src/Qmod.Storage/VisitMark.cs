namespace Qmod.Storage;

/// <summary>The file in an event's folder that saves its visit from removal. It may be set while the service runs.</summary>
public static class KeepMark
{
    public static bool IsOn(StoredVisit visit) => visit.Events.Any(stored => IsIn(stored.Folder));

    /// <summary>Every event gets one, since those from before there were visits do not name theirs.</summary>
    /// <returns>How many of its events are still there.</returns>
    public static int Set(StoredVisit visit) => Change(visit, path => Disk.Replace(path, "{\"version\":1}\n"u8));

    public static void Clear(StoredVisit visit) => Change(visit, File.Delete);

    internal static bool IsIn(string folder) => File.Exists(Path.Combine(folder, EventLayout.KeepMark));

    private static int Change(StoredVisit visit, Action<string> change)
    {
        int changed = 0;
        foreach (StoredEvent stored in visit.Events)
        {
            try
            {
                change(Path.Combine(stored.Folder, EventLayout.KeepMark));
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
