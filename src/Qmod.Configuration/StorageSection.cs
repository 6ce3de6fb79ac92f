using Qmod.Storage;

namespace Qmod.Configuration;

internal static class StorageSection
{
    private const double Megabyte = 1e6, MostMegabytes = 1e8;

    /// <param name="ownDirectory">A further camera's default.</param>
    public static StorageSettings Read(Section storage, string? ownDirectory)
    {
        StorageSettings defaults = new();
        return new StorageSettings
        {
            Directory = storage.Path("directory") ?? ownDirectory ?? defaults.Directory,
            SaveEvents = storage.Boolean("save_events") ?? defaults.SaveEvents,
            MaximumBytes = (long?)(storage.Number("max_megabytes", 0.1, MostMegabytes) * Megabyte) ?? defaults.MaximumBytes,
            MinimumFreeBytes = (long?)(storage.Number("min_free_megabytes", 0, MostMegabytes) * Megabyte)
                ?? defaults.MinimumFreeBytes,
            MaximumAge = storage.Seconds("max_age") ?? defaults.MaximumAge,
            LaterMasks = storage.Integer("later_masks", 0, StorageSettings.MostLaterMasks) ?? defaults.LaterMasks,
            MaskInterval = storage.Seconds("mask_interval", 0.1, 3600) ?? defaults.MaskInterval,
        };
    }
}
