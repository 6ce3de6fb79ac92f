namespace Qmod.Outputs.Tests;

public class DebouncerTests
{
    // One character every 10 ms, with a settling time of 30 ms.
    [Theory]
    [InlineData("1111111", "1......")]
    [InlineData("0011111", "0....1.")]
    [InlineData("0101101110000", "0............")]
    [InlineData("01011110100000", "0.....1.....0.")]
    public void AcceptsOnlyLevelsThatLast(string levels, string expected)
    {
        Debouncer debouncer = new(TimeSpan.FromMilliseconds(30));
        Assert.Equal(expected, string.Concat(levels.Select(
            (level, i) => debouncer.Sample(level == '1', TimeSpan.FromMilliseconds(10 * i)) ? level : '.')));
    }
}
