using System.CommandLine;
using System.CommandLine.Parsing;
using Qmod.Configuration;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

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

    public string Directory(ParseResult parsed)
    {
        string? named = parsed.GetValue(folder);
        if (named is not null && !System.IO.Directory.Exists(named))
            throw new CommandFailedException($"There is no folder {named}. Give the one that holds 'events'.");
        string directory = Path.GetFullPath(named ?? ConfigurationLoader.LoadOrFind(parsed.GetValue(config)).Storage.Directory);
        try
        {
            _ = EventReader.Sequences(directory);
            return directory;
        }
        catch (UnauthorizedAccessException error)
        {
            throw new CommandFailedException(
                $"No permission to read {directory}. Use sudo, or join the service's group: sudo adduser $USER qmod.", error);
        }
    }
}
