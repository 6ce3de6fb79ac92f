namespace Qmod.Outputs.Hardware;

/// <summary>How a Jetson's pin header differs from a Pi's, whose numbers people copy.</summary>
/// <param name="I2cBus">The bus on pins 3 and 5.</param>
/// <param name="Offsets">The main chip's lines that reach the header of any of NVIDIA's kits.</param>
public sealed record JetsonHeader(string Family, int I2cBus, int[] Offsets)
{
    /// <summary>On the header of every Orin and Xavier kit.</summary>
    public const string Pin11 = "PR.04";

    private static readonly Dictionary<string, JetsonHeader> ByLabel = new()
    {
        ["tegra234-gpio"] = new("Orin", 7,
            [41, 43, 50, 51, 52, 53, 85, 96, 105, 106, 108, 112, 113, 122, 123, 124, 125, 126, 133, 134, 135, 136, 137, 144]),
        ["tegra194-gpio"] = new("Xavier", 8,
        [
            44, 51, 52, 53, 54, 84, 96, 101, 105, 106, 108, 112, 113, 118, 127, 128, 129, 130, 149, 150, 151, 152, 153, 160, 161,
            162, 163, 164,
        ]),
    };

    /// <summary>Null on any other board.</summary>
    public static JetsonHeader? Of(IEnumerable<GpioChip> chips) =>
        chips.Select(chip => ByLabel.GetValueOrDefault(chip.Label)).FirstOrDefault(header => header is not null);

    public static bool IsTegra(GpioChip chip) => chip.Label.StartsWith("tegra", StringComparison.Ordinal);
}
