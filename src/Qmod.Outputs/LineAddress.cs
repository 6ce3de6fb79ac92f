namespace Qmod.Outputs;

/// <summary>Where a wire is connected.</summary>
public abstract record LineAddress;

/// <summary>A line of one of the kernel's GPIO chips, by offset or by name.</summary>
/// <param name="Chip">The chip's label. Null means the board's header for an offset, and any chip for a name.</param>
public sealed record NativeLine(string? Chip, int? Offset, string? Name = null) : LineAddress
{
    public override string ToString() => $"line {Name ?? $"{Offset}"}{(Chip is null ? "" : $" of {Chip}")}";
}

public enum ExpanderKind
{
    Pcf8574,
    Mcp23017,
}

/// <summary>A pin of an I2C port expander. On an MCP23017, port B is pins 8 to 15.</summary>
public sealed record ExpanderLine(ExpanderKind Kind, int Bus, int Address, int Pin) : LineAddress
{
    /// <summary>Where the expander is sought if nothing answers on <see cref="Bus"/>.</summary>
    public int? FallbackBus { get; init; }

    public override string ToString() =>
        $"line {Pin} of the {Kind.ToString().ToUpperInvariant()} at 0x{Address:x2} on /dev/i2c-{Bus}";
}
