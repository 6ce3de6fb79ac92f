namespace Qmod.Outputs;

/// <summary>The wire behind an output. Creating it touches nothing, and disposing of it changes no level.</summary>
public interface IOutputLine : IDisposable
{
    /// <summary>How often to set it again, for hardware that can lose its state or vanish unnoticed; null for never.</summary>
    TimeSpan? RefreshInterval => null;

    /// <summary>Claims the line if need be, and drives it without passing through the other state.</summary>
    /// <exception cref="IOException">With the cause and the remedy. The call may be tried again.</exception>
    void Drive(bool active);
}
