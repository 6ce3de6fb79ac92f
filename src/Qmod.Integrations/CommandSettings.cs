using Qmod.Service;

namespace Qmod.Integrations;

/// <param name="Key">Stands for the command in the log, because its words may hold a token.</param>
internal sealed record UserCommand(string Key, Secret<IReadOnlyList<string>> Words);

/// <summary>The <c>[commands]</c> section.</summary>
/// <param name="ByType">The command for each type of notification that has one.</param>
internal sealed record CommandSettings(string Device, IReadOnlyDictionary<string, UserCommand> ByType, TimeSpan Timeout)
    : IListenerSettings
{
    public IServiceListener Start(IServiceControl service) => new CommandListener(this, service.Log);
}
