using System.Text;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs.Hardware;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>
/// Finds, reads and checks the configuration. It claims no hardware, and only looks which GPIO chips there are.
/// </summary>
/// <remarks>Every method throws <see cref="ConfigurationException"/> for a file that cannot be used.</remarks>
public static class ConfigurationLoader
{
    /// <summary>The boot partition comes first, so that a card can be set up from a laptop.</summary>
    public static IReadOnlyList<string> SearchPath { get; } =
        ["/boot/firmware/qmod.toml", "/boot/qmod.toml", "/etc/qmod/qmod.toml"];

    /// <summary>The named file, or else the first on <see cref="SearchPath"/>, or else the defaults.</summary>
    public static ServiceConfiguration LoadOrFind(string? path) =>
        (path ?? Find(SearchPath)) is { } found ? Load(found) : new ServiceConfiguration();

    public static string? Find(IEnumerable<string> candidates) => candidates.FirstOrDefault(MayExist);

    public static ServiceConfiguration Load(string path) => Parse(ConfigurationText.Read(path), path);

    /// <param name="path">Names the text in messages, and anchors the relative paths in it.</param>
    /// <param name="chips">Null for this board's.</param>
    public static ServiceConfiguration Parse(string text, string path, IReadOnlyList<GpioChip>? chips = null) =>
        Check(new Section(TomlTree.Parse(text, path), path), path, chips);

    /// <summary>Every valid key, as <c>section.key</c>.</summary>
    public static IReadOnlyList<string> AllKeys { get; } = ListKeys();

    /// <summary>For a text that was good before. A file that is gone since stops only the part that needs it.</summary>
    /// <param name="locate">Gives the file to read for one that the text names.</param>
    internal static ServiceConfiguration ParseAgain(string text, string path, Func<string, string> locate) =>
        Check(new Section(TomlTree.Parse(text, path), path) { Locate = locate }, path, chips: null);

    private static ServiceConfiguration Check(Section root, string path, IReadOnlyList<GpioChip>? chips)
    {
        CameraInstance? instance = CameraInstance.Of(path);
        if (instance is { IsWellNamed: false })
            throw new ConfigurationException(path, 0, $"{CameraInstance.NameRule} Rename the file.");
        ServiceConfiguration configuration =
            Read(root, new BoardWiring(() => chips ?? GpioChips.List()), instance) with { File = path, Warnings = root.Warnings };
        return root.Problems(AllKeys) is { Count: > 0 } problems ? throw new ConfigurationException(problems) : configuration;
    }

    private static ServiceConfiguration Read(Section root, BoardWiring board, CameraInstance? instance)
    {
        ServiceConfiguration detecting = DetectionSections.Read(root);
        DetectorSettings detection = detecting.Detection;
        VisitSettings visits = ReadVisits(root);
        FilterReader filters = new(detection.Zones, new HoursReader(root.Table("location")), visits.Classifies);
        Section store = root.Table("storage");
        StorageSettings storage = StorageSection.Read(store, instance?.Store);
        CameraSettings camera =
            CameraSection.Read(root.Table("camera"), detection.WorkingWidth, needsSource: instance is not null);
        DeviceSection device = DeviceSection.Read(root.Table("device"), instance, storage.SaveEvents);
        return LineSections.Read(root, detecting, filters, board) with
        {
            CameraName = instance?.Name ?? ServiceConfiguration.MainCamera,
            NamedTimeZone = filters.Hours.NamedZone,
            Visits = visits,
            StorageFilter = filters.Read(store),
            Camera = camera,
            Storage = storage,
            Video = VideoSection.Read(root.Table("video"), storage.SaveEvents, camera),
            Copy = CopySection.Read(root.Table("copy"), device.Name, storage.SaveEvents, instance?.SharedFolder),
            Socket = ReadSocket(root.Table("service")) ?? instance?.Socket,
            Listeners = [.. IntegrationSections.Read(root, device, filters, instance)],
        };
    }

    private static VisitSettings ReadVisits(Section root)
    {
        VisitSettings defaults = new();
        return new VisitSettings
        {
            Pause = root.Table("visits").Seconds("pause", 1, 300) ?? defaults.Pause,
            Classifies = root.Table("classifier").Boolean("enabled") ?? defaults.Classifies,
        };
    }

    private static string? ReadSocket(Section service)
    {
        const int LongestSocketPath = 107;
        string? path = service.Path("socket");
        if (path is not null && Encoding.UTF8.GetByteCount(path) > LongestSocketPath)
            service.Reject("socket", $"must be a path of at most {LongestSocketPath} bytes.");
        return path;
    }

    private static string[] ListKeys()
    {
        Section root = new(TomlTree.Parse("[[output]]\n[[input]]\n[[zone]]\n[[ignore]]\n", "keys"), "keys");
        Read(root, new BoardWiring(() => []), instance: null);
        return [.. root.KnownKeys];
    }

    // A file behind a closed folder must give "permission denied", not the defaults. Some systems close /boot to all but root.
    private static bool MayExist(string path)
    {
        try
        {
            return !File.GetAttributes(path).HasFlag(FileAttributes.Directory);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception is UnauthorizedAccessException && path == SearchPath[^1];
        }
    }
}
