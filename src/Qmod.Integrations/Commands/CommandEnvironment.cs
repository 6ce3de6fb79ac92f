using System.Globalization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>The variables that a user's command is given. Values travel only this way, so no shell ever parses them.</summary>
internal static class CommandEnvironment
{
    public static IEnumerable<(string Name, string? Value)> Of(Notification notification)
    {
        yield return ("QMOD_TYPE", notification.Type);
        yield return ("QMOD_DEVICE", notification.Device);
        VisitRecord? visit = notification.Visit;
        DateTimeOffset? start = visit?.Start ?? (notification.Zone is null ? notification.Event?.Time : null);
        yield return ("QMOD_TIME", Time(start ?? notification.Time));
        yield return ("QMOD_ZONE", notification.Zone);
        yield return ("QMOD_ZONES", string.Join(',', visit?.Zones ?? notification.Event?.Zones ?? notification.Zones ?? []));
        // Linux refuses a variable over 128 KiB, and only the list of later masks can grow.
        EventRecord? shortened = notification.Event is { } whole ? whole with { LaterMasks = [] } : null;
        yield return ("QMOD_JSON", (notification with { Event = shortened }).ToJson());
        if (notification.Fault is { } fault)
        {
            yield return ("QMOD_FAULT", Notification.Word(fault.Kind));
            yield return ("QMOD_MESSAGE", Text.OneLine(fault.Message));
        }

        if (visit is not null)
        {
            yield return ("QMOD_VISIT", Number(visit.Visit));
            yield return ("QMOD_CLASSES", string.Join(',', visit.Classes));
            yield return ("QMOD_CONFIRMED", visit.Confirmed ? "true" : "false");
            yield return ("QMOD_BEST", visit.Best);
            yield return ("QMOD_VIDEO", visit.Video);
            yield return ("QMOD_SECONDS", Number(visit.Seconds));
        }

        if (notification.Event is not { } record)
            yield break;
        yield return ("QMOD_VISIT", Number(record.Visit));
        yield return ("QMOD_CLASSES", string.Join(',', record.Classes ?? []));
        yield return ("QMOD_CONFIRMED", record.Confirmed == true ? "true" : "false");
        yield return ("QMOD_SEQUENCE", Number(record.Sequence));
        yield return ("QMOD_CAMERA", record.Camera);
        yield return ("QMOD_LOG_LAMBDA", Number(record.LogLambda));
        yield return ("QMOD_AREA", Number(record.Area));
        yield return ("QMOD_BOX", record.Box is EventBox box ? $"{box.X} {box.Y} {box.Width} {box.Height}" : null);
        yield return ("QMOD_FOLDER", notification.Folder);
        yield return ("QMOD_PICTURE", FileIn(notification.Folder, record.Files.Alarm));
        yield return ("QMOD_BEST", FileIn(notification.Folder, record.Files.Best));
        yield return ("QMOD_VIDEO", FileIn(notification.Folder, record.Files.Video));
        yield return ("QMOD_INPUT", record.Input);
        yield return ("QMOD_MASK", FileIn(notification.Folder, record.Files.Mask));
        yield return ("QMOD_SECONDS", Number(record.End?.Seconds));
        yield return ("QMOD_END_REASON", record.End is { } end ? Notification.Word(end.Reason) : null);
    }

    private static string? FileIn(string? folder, string? name) =>
        folder is null || name is null ? null : Path.Combine(folder, name);

    private static string? Number(double? value) => value?.ToString("0.######", CultureInfo.InvariantCulture);

    private static string Time(DateTimeOffset time) =>
        time.ToString("yyyy-MM-dd'T'HH:mm:ss.fffzzz", CultureInfo.InvariantCulture);
}
