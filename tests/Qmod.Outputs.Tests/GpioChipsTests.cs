using Qmod.Outputs.Hardware;

namespace Qmod.Outputs.Tests;

public class GpioChipsTests
{
    private static readonly GpioChip Decoy = Chip(0, "gpio-brcmstb@107d508500", 32, (17, "GPIO17"), (3, "WIFI_ON"));

    [Theory]
    [InlineData("pinctrl-bcm2835")]
    [InlineData("pinctrl-bcm2711")]
    [InlineData("pinctrl-rp1")]
    [InlineData("tegra-gpio")]
    [InlineData("tegra194-gpio")]
    [InlineData("tegra234-gpio")]
    public void TheHeaderIsFoundByLabelWhateverItsNumber(string label)
    {
        GpioChip header = Chip(4, label, 54, (17, "GPIO17"));
        Assert.Equal((header, 17), GpioChips.Locate(new NativeLine(null, 17), [Decoy, header]));
        Assert.Equal((header, 17), GpioChips.Locate(new NativeLine(null, null, "GPIO17"), [Decoy, header]));
    }

    [Fact]
    public void AJetsonLineIsAChipOffsetOrAName()
    {
        GpioChip main = Chip(1, "tegra234-gpio", 164, (144, "PAC.06"));
        GpioChip alwaysOn = Chip(0, "tegra234-gpio-aon", 32, (8, "PBB.00"));
        Assert.Equal((main, 144), GpioChips.Locate(new NativeLine(null, 144), [alwaysOn, main]));
        Assert.Equal((alwaysOn, 8), GpioChips.Locate(new NativeLine(null, null, "PBB.00"), [alwaysOn, main]));
        Assert.Equal((alwaysOn, 8), GpioChips.Locate(new NativeLine("tegra234-gpio-aon", 8), [alwaysOn, main]));
    }

    [Theory]
    [InlineData(null, 17, null, "Set chip to one of: \"gpio-brcmstb@107d508500\"")]
    [InlineData("pinctrl-rp1", 17, null, "No GPIO chip is labelled 'pinctrl-rp1'")]
    [InlineData("gpiochip0", 32, null, "has lines 0 to 31")]
    [InlineData(null, null, "GPIO99", "No GPIO line is named 'GPIO99'")]
    public void NeverGuesses(string? chip, int? offset, string? name, string message) =>
        Assert.Contains(
            message, Assert.Throws<IOException>(() => GpioChips.Locate(new NativeLine(chip, offset, name), [Decoy])).Message);

    [Fact]
    public void AChipThatCannotBeOpenedExplainsAMissingLine() => Assert.Equal(
        "No permission",
        Assert.Throws<IOException>(
            () => GpioChips.Locate(new NativeLine(null, 17), [new("/dev/gpiochip0", "", [], "No permission")])).Message);

    private static GpioChip Chip(int number, string label, int lines, params (int Offset, string Name)[] names) => new(
        $"/dev/gpiochip{number}",
        label,
        [.. Enumerable.Range(0, lines).Select(offset => names.FirstOrDefault(named => named.Offset == offset).Name ?? "")]);
}
