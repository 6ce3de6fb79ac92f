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
    [InlineData("focus_auto", "Focus, Automatic Continuous")]
    [InlineData("focus_automatic_continuous", "Focus, Auto")]
    [InlineData("exposure_dynamic_framerate", "Exposure, Auto Priority")]
    [InlineData("white_balance_temperature_auto", "White Balance, Automatic")]
    public void EitherKernelsNameWillDo(string name, string label) => Assert.Single(CameraControl.Resolve(
        [new(name, "0")], [new(1, CameraControl.Key(label), 0, 1, 1, 1, CameraControl.Switch)], "cam"));

    [Fact]
    public void AControlThatFailsHidesNoOther()
    {
        const int InputOutputError = 5;
        uint[] ids = [0x980900, 0x980901, 0x98091c, 0x9a0901, 0x9a090c];
        for (int set = 0; set < 1 << ids.Length; set++)
        {
            uint[] failing = [.. ids.Where((_, index) => (set >> index & 1) != 0)];
            int Query(uint asked, out V4l2Shim.Control found)
            {
                const uint Next = V4l2Shim.NextControl;
                uint id = ids.FirstOrDefault(id => asked >= Next ? id > asked - Next : id == asked);
                found = new V4l2Shim.Control { Id = failing.Contains(id) ? asked : id };
                return id == 0 ? -Libc.InvalidArgument : failing.Contains(id) ? -InputOutputError : 0;
            }

            Assert.Equal(ids.Except(failing), V4l2Controls.Walk(Query).Select(control => control.Id));
        }
    }

    [Theory]
    [InlineData("focus", "1", "use: focus_absolute, focus_automatic_continuous, power_line_frequency.")]
    [InlineData("focus_absolute", "251", "use: 0 to 250 in steps of 5.")]
    [InlineData("power_line_frequency", "50", "use: disabled (0), 50_hz (1), 60_hz (2).")]
    public void AWrongControlIsAnsweredWithTheRightOnes(string name, string value, string words) =>
        Fails(words, () => CameraControl.Resolve([new(name, value)], Offered, "cam"));
}
