using Qmod.Capture;
using Qmod.Outputs;
using Qmod.Outputs.Hardware;
using Qmod.Service;

namespace Qmod.Configuration.Tests;

public class HardwareKeysTests
{
    private const string Expander = "[[output]]\nexpander = 'pcf8574'\nline = 0\n";

    [Theory]
    [InlineData("tegra234-gpio", "", 7)]
    [InlineData("tegra194-gpio", "", 8)]
    [InlineData("tegra234-gpio", "i2c_bus = 1", 1)]
    [InlineData("pinctrl-rp1", "", 1)]
    public void TheUsualI2cBusIsTheOneOnPinsThreeAndFive(string chip, string more, int bus) =>
        Assert.Equal(bus, ((ExpanderLine)Parse(Expander + more, chip).Outputs[0].Line).Bus);

    [Theory]
    [InlineData("[[output]]\nline = 17", "on the header of no Jetson Orin kit")]
    [InlineData("[[output]]\nline = 112", null)]
    [InlineData("[arm]\nline = 112", "arm.pull is ignored")]
    [InlineData("[arm]\nline = 112\npull = 'none'", null)]
    [InlineData(Expander + "i2c_bus = 1", "set it to 7")]
    [InlineData(Expander + "i2c_bus = 7", null)]
    public void WiringCopiedFromAPiLoadsOnAJetsonWithAWarning(string text, string? words)
    {
        Assert.Equal(
            words is null ? [] : [true],
            Parse(text, "tegra234-gpio").Warnings.Select(warning =>
                warning.Message.Contains(words ?? "", StringComparison.Ordinal)));
        Assert.Empty(Parse(text, "pinctrl-rp1").Warnings);
    }

    [Fact]
    public void MountingAndExposureAreReadAndAnUnchangedFileIsNoChange()
    {
        const string Text = "[camera]\nrotate = 270\nflip = 'vertical'\narguments = ['--awb daylight']\n"
            + "[camera.controls]\ngain = 4\nfocus_auto = false";

        CameraSettings camera = Parse(Text).Camera;

        Assert.Equal(new Orientation(3, Flip.Vertical), camera.Orientation);
        Assert.Equal(["--awb", "daylight"], camera.Arguments);
        Assert.Equal([new("focus_auto", "0"), new KeyValuePair<string, string>("gain", "4")], camera.Controls);
        Assert.Equal(camera, Parse(Text).Camera);
    }

    [Theory]
    [InlineData("rotate = 45", "0, 90, 180 or 270")]
    [InlineData("source = 'rpicam'\ncontrols.gain = 4", "camera.arguments")]
    [InlineData("source = 'rtsp://camera/'\ntls_verify = true", "needs TLS")]
    [InlineData("source = 'rtsps://camera/'\nrtsp_transport = 'udp'", "unencrypted")]
    public void ACameraSettingThatCannotBeFollowedIsRefused(string text, string words) => Assert.Contains(
        words, Assert.Throws<ConfigurationException>(() => Parse($"[camera]\n{text}")).Message, StringComparison.Ordinal);

    private static ServiceConfiguration Parse(string text, string chip = "") => ConfigurationLoader.Parse(
        text, "qmod.toml", [new GpioChip("/dev/gpiochip0", chip, [.. Enumerable.Repeat("", 164)])]);
}
