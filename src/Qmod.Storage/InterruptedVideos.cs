namespace Qmod.Storage;

/// <summary>Gives an index to the videos that were growing when the service died or lost power.</summary>
internal static class InterruptedVideos
{
    /// <summary>Only the newest events and their visits can have been growing, so a large store is not read through.</summary>
    private const int Newest = 32;

    public static void Finish(string directory)
    {
        long[] sequences = [.. EventReader.Sequences(directory)];
        long oldest = long.MaxValue;
        for (int index = sequences.Length - 1; index >= 0; index--)
        {
            bool isAmongNewest = index >= sequences.Length - Newest;
            if (!isAmongNewest && sequences[index] < oldest)
                return;
            if (TryFinish(directory, sequences[index])?.Visit is { } visit && isAmongNewest)
                oldest = Math.Min(oldest, visit);
        }
    }

    private static EventRecord? TryFinish(string directory, long sequence)
    {
        try
        {
            if (EventReader.Read(directory, sequence) is not var (record, folder))
                return null;
            foreach (string name in record.Files.Videos())
                VideoFile.Finish(Path.Combine(folder, name), makeRoom: _ => { });
            return record;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            // It still plays, and on a full disk recovery must get as far as making room.
            return null;
        }
    }
}
