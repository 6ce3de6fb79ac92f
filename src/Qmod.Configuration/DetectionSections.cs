using System.Numerics;
using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads <c>[detection]</c>, <c>[[zone]]</c> and <c>[[ignore]]</c>.</summary>
internal static class DetectionSections
{
    private const int MostCorners = 256;

    public static ServiceConfiguration Read(Section root)
    {
        Section detection = root.Table("detection");
        DetectorSettings defaults = new();
        string? maskFile = detection.ExistingFile("ignore_mask");
        int? threads = detection.Integer("threads", 1, DetectorSettings.MaximumThreads);
        DetectorSettings settings = new()
        {
            Mode = detection.Choice<DetectionMode>("mode") ?? defaults.Mode,
            Sensitivity = detection.Number("sensitivity", 0, 1000) ?? defaults.Sensitivity,
            MinimumObjectSize = detection.Number("min_object_size", 0, 1, "a share of the frame") ?? defaults.MinimumObjectSize,
            WorkingWidth =
                detection.Integer("working_width", DetectorSettings.MinimumWorkingWidth, DetectorSettings.MaximumWorkingWidth)
                ?? defaults.WorkingWidth,
            EndAfter = detection.Seconds("end_after", 0.1, 3600) ?? defaults.EndAfter,
            MaximumEventLength = detection.Seconds("max_event_length", 1, 86400) ?? defaults.MaximumEventLength,
            Threads = threads ?? defaults.Threads,
            IgnoreMask = maskFile is null ? null : ReadMask(detection, "ignore_mask", maskFile),
            Zones = ReadZones(root),
            IgnoreAreas = [.. root.Tables("ignore").Select(ReadPolygon)],
        };
        return new ServiceConfiguration
        {
            Detection = settings,
            IgnoreMaskFile = maskFile,
            ChoosesThreads = threads is null,
            ShedsLoad = detection.Boolean("shed_load") ?? true,
        };
    }

    private static List<Zone> ReadZones(Section root)
    {
        List<Zone> zones = [];
        foreach (Section zone in root.Tables("zone"))
        {
            string name = Names.Read(zone, zones.Select(other => other.Name), fallback: null);
            if (zones.Count == DetectorSettings.MaximumZones)
                zone.Reject("name", $"starts one zone too many: the limit is {DetectorSettings.MaximumZones}.");
            string[] formerNames = [.. (zone.OneOrMoreStrings("former_names") ?? []).Select(each => each.Trim().Normalize())];
            zones.Add(ZoneConditions.Read(zone, new Zone(name, ReadPolygon(zone)) { FormerNames = formerNames }));
        }

        return zones;
    }

    private static Polygon ReadPolygon(Section section)
    {
        List<Vector2?> read = [.. (section.Value("polygon") as List<TomlNode> ?? []).Select(ReadCorner)];
        List<Vector2> corners = [.. read.OfType<Vector2>()];
        if (corners.Count != read.Count || corners.Count is < 3 or > MostCorners)
            section.Reject("polygon", $"must be 3 to {MostCorners} corners, such as [[0, 0], [0.5, 0], [0.5, 1]].");
        else if (corners.Exists(corner => corner is not { X: >= 0 and <= 1, Y: >= 0 and <= 1 }))
            section.Reject("polygon", "takes shares from 0 to 1, not pixels: divide x by the frame's width and y by its height.");
        else if (AreInLine(corners))
            section.Reject("polygon", "encloses nothing: its corners lie on one line.");
        return new Polygon(corners);
    }

    private static bool AreInLine(List<Vector2> corners) => corners.TrueForAll(
        second => corners.TrueForAll(third => Math.Abs(Vector2.Cross(second - corners[0], third - corners[0])) < 1e-7));

    private static Vector2? ReadCorner(TomlNode corner) =>
        corner.Value is List<TomlNode> and [var first, var second]
        && Section.AsNumber(first.Value) is { } x && Section.AsNumber(second.Value) is { } y
            ? new Vector2((float)x, (float)y)
            : null;

    private static IgnoreMask? ReadMask(Section detection, string key, string path)
    {
        try
        {
            // Editors and JPEG leave greys along edges and specks in the black; only the brighter half counts as painted.
            GreyImage picture = ImageFile.ReadGrey(path);
            foreach (ref byte pixel in picture.Pixels.AsSpan())
                pixel = pixel >= 128 ? byte.MaxValue : byte.MinValue;
            if (!picture.Pixels.Contains(byte.MinValue))
                detection.Reject(key, "would hide the whole picture. Paint what to watch black, and what to ignore white.");
            else if (!picture.Pixels.Contains(byte.MaxValue))
                detection.Reject(key, "has no white in it. Paint what to ignore white, or remove the key.");
            return new IgnoreMask(picture.Width, picture.Height, picture.Pixels);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            detection.Reject(key, $"must name a PNG or JPEG picture. {exception.Message}");
            return null;
        }
    }
}
