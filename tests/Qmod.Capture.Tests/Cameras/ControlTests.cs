namespace Qmod.Capture.Tests;

/// <summary>A real driver's controls are in tests/rig/cases/camera-formats.</summary>
public class ControlTests
{
    private static readonly CameraControl[] Offered =
    [
        new(1, "focus_absolute", 0, 250, 5, 0, []),
        new(2, CameraControl.Key("Focus, Automatic Continuous"), 0, 1, 1, 1, CameraControl.Switch),
        new(3, "power_line_frequency", 0, 2, 1, 2, [(0, "disabled"), (1, "50_hz"), (2, "60_hz")]),
    ];

    [Fact]
    public void SwitchesAreSetBeforeTheNumbersThatTheyUnlock() => Assert.Equal(
        [(2u, 0), (3u, 1), (1u, 40)],
        CameraControl.Resolve(
            [new("focus_absolute", "40"), new("Power Line Frequency", "50 Hz"), new("focus_automatic_continuous", "0")], Offered,
                "cam")
        .Select(setting => (setting.Control.Id, setting.Value)));

    [Theory]
    [InlineData("focus", "1", "use: focus_absolute, focus_automatic_continuous, power_line_frequency.")]
    [InlineData("focus_absolute", "251", "use: 0 to 250 in steps of 5.")]
    [InlineData("power_line_frequency", "50", "use: disabled (0), 50_hz (1), 60_hz (2).")]
    public void AWrongControlIsAnsweredWithTheRightOnes(string name, string value, string words) =>
        Fails(words, () => CameraControl.Resolve([new(name, value)], Offered, "cam"));
}
