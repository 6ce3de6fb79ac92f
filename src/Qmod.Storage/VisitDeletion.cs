namespace Qmod.Storage;

/// <summary>Deletes a visit at its owner's wish. A running service notices by itself.</summary>
public static class VisitDeletion
{
    /// <exception cref="VisitInUseException">It is kept, or the service is still saving it.</exception>
    public static void Delete(StoredVisit visit)
    {
        string events = Path.GetDirectoryName(visit.Events[0].Folder)!;
        VisitInUseException Kept() => new($"Visit {visit.Record.Visit} is kept. Release it first.");
        if (VisitMark.Keep.IsOn(visit))
            throw Kept();

        // After a crash a record stays open until the next start.
        if (visit.Record.End is null && IsLocked(Path.GetDirectoryName(events)!))
            throw new VisitInUseException($"Visit {visit.Record.Visit} is still going on. Delete it once it has ended.");

        // The first event goes last, so that a visit which is left half deleted can still be found by its number.
        foreach (StoredEvent stored in visit.Events.Reverse())
        {
            try
            {
                if (!EventFolder.Remove(stored.Folder))
                    throw Kept();
            }
            catch (DirectoryNotFoundException)
            {
                // The service has just removed this event to make room.
            }
        }

        Disk.SyncFolder(events);
    }

    private static bool IsLocked(string directory)
    {
        if (Disk.TryLockFolder(directory) is not { } taken)
            return true;
        Disk.UnlockFolder(taken);
        return false;
    }
}
