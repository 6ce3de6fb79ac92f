namespace Qmod.Outputs;

public enum InputPull
{
    None,
    Up,
    Down,
}

/// <summary>A switch on a GPIO line.</summary>
/// <param name="Debounce">How long a new level must last before it counts.</param>
public sealed record InputSettings(NativeLine Line, bool ActiveLow, InputPull Pull, TimeSpan Debounce);
