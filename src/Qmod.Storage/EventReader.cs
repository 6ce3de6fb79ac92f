using System.Text.Json;

namespace Qmod.Storage;

/// <summary>An event on disk. The files that its record names are in <paramref name="Folder"/>.</summary>
public sealed record StoredEvent(EventRecord Record, string Folder);

/// <summary>Reads saved events. It takes no lock, and is safe while the service writes and removes them.</summary>
public static class EventReader
{
    public const int MaximumRecordBytes = 1 << 20;

    /// <summary>The sequence numbers present, oldest first.</summary>
    public static IReadOnlyList<long> Sequences(string directory)
    {
        try
        {
            // The listing itself says what is a link, so no entry needs a look of its own.
            EnumerationOptions noLinks = new() { AttributesToSkip = FileAttributes.ReparsePoint, IgnoreInaccessible = false };
            return [.. Directory.EnumerateDirectories(EventLayout.EventsFolder(directory), "*", noLinks)
                .Select(folder => EventLayout.SequenceOf(Path.GetFileName(folder)))
                .OfType<long>()
                .Order()];
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    /// <summary>Every readable event, oldest first, read as it is asked for.</summary>
    /// <param name="skipped">Told why, for each record that is damaged or from a later version.</param>
    public static IEnumerable<StoredEvent> ReadAll(string directory, Action<string>? skipped = null) =>
        ReadEach(directory, Sequences(directory), skipped);

    /// <summary>The same for those with these numbers.</summary>
    public static IEnumerable<StoredEvent> ReadEach(string directory, IEnumerable<long> sequences, Action<string>? skipped)
    {
        foreach (long sequence in sequences)
        {
            StoredEvent? stored = null;
            try
            {
                stored = Read(directory, sequence);
            }
            catch (InvalidDataException exception)
            {
                skipped?.Invoke(exception.Message);
            }

            if (stored is not null)
                yield return stored;
        }
    }

    /// <returns>Null if there is no such event.</returns>
    /// <exception cref="InvalidDataException">The record is damaged or from a later version.</exception>
    public static StoredEvent? Read(string directory, long sequence)
    {
        string folder = EventLayout.Folder(directory, sequence), path = Path.Combine(folder, EventLayout.Record);
        try
        {
            using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            if (file.Length > MaximumRecordBytes)
                throw new InvalidDataException($"{path} is too large to be an event record.");
            using JsonDocument json = JsonDocument.Parse(file);
            if (json.RootElement is { ValueKind: JsonValueKind.Object } root
                && root.TryGetProperty("version", out JsonElement version)
                && version.ValueKind == JsonValueKind.Number && version.GetDouble() > EventRecord.CurrentVersion)
            {
                throw new InvalidDataException($"{path} has format version {version}. Upgrade qmod to read it.");
            }

            EventRecord? record = json.Deserialize(EventJson.Default.EventRecord);
            return record is not null && NamesOnlyOwnFiles(record)
                ? new StoredEvent(record with { Camera = StoredCameraName.WithoutPath(record.Camera) }, folder)
                : throw new JsonException();
        }
        catch (Exception exception) when (exception is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (JsonException exception)
        {
            throw new InvalidDataException($"{path} is damaged or is not an event record. Remove its folder.", exception);
        }
    }

    // Readers join these names to the folder, so an edited record must not lead them out of it.
    private static bool NamesOnlyOwnFiles(EventRecord record) =>
        record.Files is { Mask: null or EventLayout.Mask, Change: null or EventLayout.Change, Alarm: null or EventLayout.Alarm }
        && record.Files is { Best: null or EventLayout.Best, Video: null or EventLayout.Video }
        && record.Files is { FallbackVideo: null or EventLayout.FallbackVideo, VisitVideo: null or EventLayout.VisitVideo }
        && record.LaterMasks.All(mask => mask is not null && !mask.File.Contains('/') && EventLayout.IsOwnFile(mask.File));
}
