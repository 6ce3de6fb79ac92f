using System.Text.Json;

namespace Qmod.Storage;

/// <summary>Tells one state of a file from another.</summary>
/// <param name="Changed">Its time of change, in ticks.</param>
public readonly record struct FileStamp(long Bytes, long Changed)
{
    internal static FileStamp Of(FileInfo file) => new(file.Length, file.LastWriteTimeUtc.Ticks);
}

/// <summary>The file in an event's folder that says which of the others have been copied off the device.</summary>
/// <param name="Destination">As <see cref="StorageSettings.CopyDestination"/>.</param>
/// <param name="Files">As they were when they were sent.</param>
internal sealed record CopyMark(int Version, string Destination, Dictionary<string, FileStamp> Files)
{
    private const int CurrentVersion = 1;

    /// <returns>Null if there is none that can be read, which only means that the event is copied again.</returns>
    public static CopyMark? Read(FileInfo[] files)
    {
        if (Array.Find(files, file => file.Name == EventLayout.CopyMark) is not { Length: <= EventReader.MaximumRecordBytes } own)
            return null;
        try
        {
            CopyMark? mark = JsonSerializer.Deserialize(File.ReadAllBytes(own.FullName), EventJson.Default.CopyMark);
            return mark?.Version == CurrentVersion ? mark : null;
        }
        catch (Exception exception) when (exception is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>An empty one, if the event has been sent elsewhere or nowhere.</summary>
    public static CopyMark For(string destination, FileInfo[] files) =>
        Read(files) is { } mark && mark.Destination == destination ? mark : new CopyMark(CurrentVersion, destination, []);

    /// <summary>The files that have not been sent as they are now.</summary>
    public IEnumerable<(FileInfo File, Unsent Kind)> Lacks(FileInfo[] files)
    {
        bool hasBest = Array.Exists(files, file => file.Name == EventLayout.Best);
        return files.Select(file => (file, Kind: Lack(file, hasBest))).Where(each => each.Kind != Unsent.None);
    }

    /// <summary>It is not synced: losing it costs less than the card's wear would.</summary>
    public void Write(string folder)
    {
        string path = Path.Combine(folder, EventLayout.CopyMark);
        File.Delete(path);
        using FileStream file = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
        JsonSerializer.Serialize(file, this, EventJson.Default.CopyMark);
    }

    private Unsent Lack(FileInfo file, bool hasBest)
    {
        bool isKnown = Files.TryGetValue(file.Name, out FileStamp sent);
        return file.Name switch
        {
            _ when isKnown && sent == FileStamp.Of(file) => Unsent.None,
            EventLayout.KeepMark or EventLayout.FalseAlarmMark or EventLayout.CopyMark => Unsent.None,
            string name when name.EndsWith(EventLayout.Unfinished, StringComparison.Ordinal) => Unsent.None,
            EventLayout.Record => isKnown ? Unsent.Record : Unsent.Record | Unsent.Folder,
            EventLayout.Best => Unsent.Picture,
            EventLayout.Alarm when !hasBest => Unsent.Picture,
            string name when name.EndsWith(".mp4", StringComparison.Ordinal) =>
                file.Length >= 2 * sent.Bytes ? Unsent.Video | Unsent.MostOfVideo : Unsent.Video,
            _ => Unsent.Stills,
        };
    }
}
