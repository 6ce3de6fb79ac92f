using System.Globalization;

namespace Qmod.Storage;

/// <summary>The names of things in the storage directory.</summary>
public static class EventLayout
{
    public const string Record = "event.json";
    public const string Mask = "mask.png";
    public const string Change = "change.jpg";
    public const string Alarm = "alarm.jpg";
    public const string Best = "best.jpg";
    public const string Video = "video.mp4";
    public const string FallbackVideo = "fallback.mp4";
    public const string VisitVideo = "visit.mp4";

    internal const string KeepMark = "keep.json", FalseAlarmMark = "false-alarm.json", CopyMark = "copied.json";

    /// <summary>Ends the name of whatever is being written or removed.</summary>
    public const string Unfinished = ".qmod-tmp";

    public static string LaterMask(int number) => $"mask-{number:000}.png";

    public static string EventsFolder(string directory) => Path.Combine(directory, "events");

    public static string Folder(string directory, long sequence) => Path.Combine(EventsFolder(directory), $"{sequence:00000000}");

    /// <summary>The sequence number that a folder's name stands for, if it is spelt as qmod spells them.</summary>
    internal static long? SequenceOf(string name) =>
        name.Length <= 15 && long.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out long sequence)
        && name == $"{sequence:00000000}"
            ? sequence
            : null;

    internal static bool IsOwnFile(string name) => name.EndsWith(Unfinished, StringComparison.Ordinal)
        || name is KeepMark or FalseAlarmMark or CopyMark
        || name is Record or Mask or Change or Alarm or Best or Video or FallbackVideo or VisitVideo
        || (name.Length == LaterMask(0).Length && name.StartsWith("mask-", StringComparison.Ordinal)
            && name.EndsWith(".png", StringComparison.Ordinal) && name[5..8].All(char.IsAsciiDigit));
}
