using Qmod.Outputs;

namespace Qmod.Service.Tests;

/// <param name="isBroken">Always, by default.</param>
internal sealed class BrokenLine(Func<bool>? isBroken = null) : IOutputLine
{
    public TimeSpan? RefreshInterval => TimeSpan.FromSeconds(1);

    public void Drive(bool active)
    {
        if (isBroken?.Invoke() ?? true)
            throw new IOException("Burnt out.");
    }

    public void Dispose()
    {
    }
}
