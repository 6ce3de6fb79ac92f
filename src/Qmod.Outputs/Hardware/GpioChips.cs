using Microsoft.Win32.SafeHandles;

namespace Qmod.Outputs.Hardware;

/// <param name="LineNames">One for each line, by offset; empty for a line with no name.</param>
/// <param name="Problem">Why the chip could not be read, with the remedy. Its label and lines are then unknown.</param>
public sealed record GpioChip(string Path, string Label, IReadOnlyList<string> LineNames, string? Problem = null)
{
    // Chip numbers change between boards and kernels; labels do not.
    private static readonly string[] HeaderLabels =
        ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835", "tegra234-gpio", "tegra194-gpio", "tegra186-gpio", "tegra-gpio"];

    /// <summary>Whether this chip is known to drive a board's pin header, which makes it the default.</summary>
    public bool IsHeader => HeaderLabels.Contains(Label);
}

/// <summary>Finds the kernel's GPIO chips. Looking claims no line.</summary>
public static class GpioChips
{
    // Pi 5 systems link gpiochip4 to gpiochip0, which is still one chip.
    public static IReadOnlyList<GpioChip> List() => [.. new DirectoryInfo("/dev").EnumerateFiles("gpiochip*")
        .Where(device => device.LinkTarget is null)
        .OrderBy(device => device.Name.Length)
        .ThenBy(device => device.Name, StringComparer.Ordinal)
        .Select(device => Describe(device.FullName))];

    /// <exception cref="IOException">There is no such line. The message says what there is.</exception>
    public static (GpioChip Chip, int Offset) Locate(NativeLine line) => Locate(line, List());

    public static (GpioChip Chip, int Offset) Locate(NativeLine line, IReadOnlyList<GpioChip> chips)
    {
        GpioChip[] candidates = [.. chips
            .Where(chip => chip.Problem is null)
            .Where(chip => line.Chip is null ? line.Name is not null || chip.IsHeader : IsCalled(chip, line.Chip))
            .OrderByDescending(chip => chip.IsHeader)];
        if (candidates.Length == 0)
        {
            throw NotFound(chips, chips.Count == 0
                ? "This machine has no GPIO chip (/dev/gpiochip*)."
                : $"{(line.Chip is null ? "No GPIO chip is a known pin header" : $"No GPIO chip is labelled '{line.Chip}'")}. "
                    + $"Set chip to one of: {string.Join(", ", chips.Select(chip => $"\"{chip.Label}\""))}.");
        }

        if (line.Offset is { } offset)
        {
            return offset < candidates[0].LineNames.Count
                ? (candidates[0], offset)
                : throw new IOException(
                    $"{candidates[0].Label} has lines 0 to {candidates[0].LineNames.Count - 1}. Choose one of those.");
        }

        foreach (GpioChip chip in candidates)
        {
            if (chip.LineNames.ToList().IndexOf(line.Name!) is >= 0 and int named)
                return (chip, named);
        }

        throw NotFound(chips, $"No GPIO line is named '{line.Name}'. 'gpioinfo' lists the names.");
    }

    private static bool IsCalled(GpioChip chip, string name) =>
        name == chip.Label || name == chip.Path || $"/dev/{name}" == chip.Path;

    // What is sought may well be on a chip that could not be read.
    private static IOException NotFound(IReadOnlyList<GpioChip> chips, string message) =>
        new(chips.Select(chip => chip.Problem).FirstOrDefault(problem => problem is not null) ?? message);

    private static GpioChip Describe(string path)
    {
        try
        {
            using SafeFileHandle chip = GpioKernel.OpenChip(path);
            (string label, int lines) = GpioKernel.DescribeChip(chip);
            return new GpioChip(
                path, label, [.. Enumerable.Range(0, lines).Select(offset => GpioKernel.DescribeLine(chip, offset).Name)]);
        }
        catch (IOException exception)
        {
            return new GpioChip(path, "", [], exception.Message);
        }
    }
}
