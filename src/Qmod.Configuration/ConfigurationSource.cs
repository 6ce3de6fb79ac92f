using Qmod.Capture;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Configuration;

/// <summary>The service's configuration file, with the last good one to fall back on.</summary>
/// <param name="named">Null for the first on <see cref="SearchPath"/>.</param>
public sealed class ConfigurationSource(string? named, LastGoodConfiguration lastGood) : IConfigurationSource
{
    private (string? File, string Text, string? Mask)? loaded;

    public ICameraMemory? CameraMemory { get; init; }

    internal IReadOnlyList<string> SearchPath { get; init; } = ConfigurationLoader.SearchPath;

    public ServiceConfiguration Load()
    {
        loaded = null;
        string? file = named ?? ConfigurationLoader.Find(SearchPath);
        string text = file is null ? "" : ConfigurationText.Read(file);
        ServiceConfiguration configuration = file is null ? new() : ConfigurationLoader.Parse(text, file);
        loaded = (file, text, configuration.IgnoreMaskFile);
        return WithMemory(configuration);
    }

    public ServiceConfiguration LoadOrRecover(out string? problem)
    {
        try
        {
            ServiceConfiguration configuration = Load();
            problem = DescribeLoss(loaded!.Value.File, loaded.Value.Text);
            if (problem is not null && Recover() is { } earlier)
                return earlier;
            problem = null;
            return configuration;
        }
        catch (ConfigurationException exception) when (IsLasting(named))
        {
            problem = exception.Message;
            if (Recover() is { } earlier)
                return earlier;
            throw;
        }
    }

    public void KeepAsGood()
    {
        if (loaded is var (file, text, mask) && IsLasting(file))
            lastGood.Keep(file, text, mask);
    }

    /// <summary>A name such as /dev/stdin stands for another text each time.</summary>
    private static bool IsLasting(string? file) => file is null || (file.Length > 0
        && FileIdentity.Of(file)?.Type is null or FileType.Regular
        && Path.GetFullPath(file).Split('/') is not (["", "dev", "stdin" or "fd", ..] or ["", "proc", ..]));

    private static bool IsUnmounted(string folder)
    {
        try
        {
            return !Directory.EnumerateFileSystemEntries(folder).Any();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>A power cut can also leave what is valid and yet drives no relay and sends no alert.</summary>
    private string? DescribeLoss(string? file, string text) => lastGood.Read() switch
    {
        { File: string earlier, Text.Length: > 0 } when text.Length == 0 && file is not null
            && earlier == Path.GetFullPath(file) =>
            $"{file}: The file is empty, as a power cut can leave it. If that is meant, reload.",
        { File: string earlier } when named is null && earlier != file && SearchPath.SkipLast(1).Contains(earlier)
            && IsUnmounted(Path.GetDirectoryName(earlier)!) => $"{earlier}: The boot partition is not mounted. Check the card.",
        _ => null,
    };

    private ServiceConfiguration? Recover()
    {
        if (lastGood.Load() is not { } configuration)
            return null;
        loaded = null;
        return WithMemory(configuration);
    }

    private ServiceConfiguration WithMemory(ServiceConfiguration configuration) =>
        configuration with { Camera = configuration.Camera with { Memory = CameraMemory } };
}
