using System.CommandLine;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <param name="Zone">In which times are shown and typed.</param>
/// <param name="Camera">Its name; null for a folder that was named by itself.</param>
/// <param name="Zones">As they are now.</param>
internal sealed record EventPlace(string Directory, TimeZoneInfo Zone, string? Camera, IReadOnlyList<Zone> Zones)
{
    public bool IsOneOfSeveral { get; init; }
}

/// <summary>The options that say where the events are.</summary>
internal sealed class EventLocation
{
    private readonly CameraChoice cameras;
    private readonly Option<string?> folder = new("--directory")
    {
        Description = "The storage directory, such as one on a card from another device. Default: storage.directory.",
        HelpName = "DIR",
    };

    public EventLocation(Command command)
    {
        cameras = new CameraChoice(command);
        command.Options.Add(folder);
        CommonOptions.RefuseBefore(command);
    }

    public bool NamesCamera(ParseResult parsed) => cameras.NamesCamera(parsed);

    /// <summary>The main camera's, unless another is picked.</summary>
    public EventPlace Find(ParseResult parsed) => Find(parsed, cameras.Read(parsed)[0]);

    /// <summary>Every camera's, unless one is picked. One of several that has no usable configuration is passed over.</summary>
    public IReadOnlyList<EventPlace> FindAll(ParseResult parsed)
    {
        if (!IsAmbiguous(parsed))
            return [Find(parsed)];
        List<EventPlace> places = [];
        foreach (BoardCamera camera in cameras.Read(parsed))
        {
            try
            {
                places.Add(Find(parsed, camera) with { IsOneOfSeveral = true });
            }
            catch (ConfigurationException exception)
            {
                string complaint = $"qmod: {camera.Name} is left out. {exception.Message}";
                parsed.InvocationConfiguration.Error.WriteLine(Text.OneLine(complaint));
            }
        }

        return places.Count > 0 ? places : [Find(parsed)];
    }

    /// <summary>For what goes by number, since each camera counts for itself.</summary>
    public EventPlace FindOnly(ParseResult parsed) => IsAmbiguous(parsed)
        ? throw new UsageException("Each camera has its own numbers. Add --camera with one of: "
            + $"{string.Join(", ", cameras.Read(parsed).Select(camera => camera.Name))}.")
        : Find(parsed);

    private bool IsAmbiguous(ParseResult parsed) => parsed.GetValue(folder) is null && cameras.Read(parsed).Count > 1;

    private EventPlace Find(ParseResult parsed, BoardCamera camera)
    {
        string? named = parsed.GetValue(folder);
        if (named is not null && !Directory.Exists(named))
            throw new CommandFailedException($"There is no folder {named}. Give the one that holds 'events'.");

        // Another device's card has nothing to do with this one's configuration.
        bool isForeign = named is not null && !cameras.NamesFile(parsed) && !cameras.NamesCamera(parsed);
        ServiceConfiguration configuration = isForeign ? new() : camera.Configuration;
        string directory = Path.GetFullPath(named ?? configuration.Storage.Directory);
        try
        {
            _ = EventReader.Sequences(directory);
            return new(directory, configuration.TimeZone, isForeign ? null : camera.Name, configuration.Detection.Zones);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new CommandFailedException(
                $"No permission to read {directory}. Use sudo, or join the service's group: sudo adduser $USER qmod.", error);
        }
    }
}
