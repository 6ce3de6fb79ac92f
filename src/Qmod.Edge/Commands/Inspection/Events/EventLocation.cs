using System.CommandLine;
using System.CommandLine.Parsing;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <param name="Zone">In which times are shown and typed.</param>
internal sealed record EventPlace(string Directory, TimeZoneInfo Zone);

/// <summary>The options that say where the events are.</summary>
internal sealed class EventLocation
{
    private readonly Option<string?> config = CommonOptions.Config();
    private readonly Option<string?> folder = new("--directory")
    {
        Description = "The storage directory, such as one on a card from another device. Default: storage.directory.",
        HelpName = "DIR",
    };

    public EventLocation(Command command)
    {
        command.Options.Add(config);
        command.Options.Add(folder);
        // "qmod events --since 2h export a.zip" would otherwise export everything without a word.
        command.Validators.Add(result =>
        {
            if (result.Parent is CommandResult parent
                && parent.Children.OfType<OptionResult>().FirstOrDefault(option => !option.Implicit) is { } early)
            {
                result.AddError($"Put {early.Option.Name} after '{command.Name}'.");
            }
        });
    }

    public EventPlace Find(ParseResult parsed)
    {
        string? named = parsed.GetValue(folder);
        if (named is not null && !Directory.Exists(named))
            throw new CommandFailedException($"There is no folder {named}. Give the one that holds 'events'.");

        // Another device's card has nothing to do with this one's configuration.
        string? file = parsed.GetValue(config);
        ServiceConfiguration configuration = named is not null && file is null ? new() : StateDirectory.LoadOrRecover(file);
        string directory = Path.GetFullPath(named ?? configuration.Storage.Directory);
        try
        {
            _ = EventReader.Sequences(directory);
            return new EventPlace(directory, configuration.TimeZone);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new CommandFailedException(
                $"No permission to read {directory}. Use sudo, or join the service's group: sudo adduser $USER qmod.", error);
        }
    }
}
