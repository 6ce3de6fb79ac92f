using System.Diagnostics;
using System.Text.Json;
using Qmod.Configuration;
using Qmod.Service.Tests;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Edge.Tests;

/// <summary>The program itself, on a board that is a folder. The cameras main and garden can run; shed never does.</summary>
public sealed class SeveralCamerasTests : IDisposable
{
    private readonly ScratchDirectory root = new(inMemory: true);
    private readonly ServiceBench main = new(), garden = new();

    public SeveralCamerasTests()
    {
        Directory.CreateDirectory(root["etc/qmod/cameras"]);
        File.WriteAllText(
            root["etc/qmod/qmod.toml"],
            $"camera.source = '/dev/none'\nservice.socket = '{main.Configuration.Socket}'\nstorage.directory = '{root["main"]}'");
        Configure("garden", "camera.source = '/dev/neither'");
        Configure("shed", "camera.source = '/dev/nor'");
        garden.Configuration =
            garden.Configuration with { CameraName = "garden", Socket = new Board(root.Path).Cameras()[1].Socket };
    }

    public void Dispose()
    {
        main.Dispose();
        garden.Dispose();
        root.Dispose();
    }

    [Fact]
    public void TheyAreDisarmedTogetherOrApartAndOnlyOneThatShouldRunIsMissed()
    {
        main.Start();
        garden.Start();
        Assert.Equal((0, "main: Disarmed.\ngarden: Disarmed.\nshed: Switched off.\n", ""), Run("disarm"));
        Assert.Equal((0, "Armed.\n", ""), Run("arm --camera garden"));
        Assert.Equal("main False, garden True", Fields(Run("status --json").Output, "camera_name", "armed"));

        string wants = Directory.CreateDirectory(root["etc/systemd/system/multi-user.target.wants"]).FullName;
        File.WriteAllText(Path.Combine(wants, "qmod@shed.service"), "");
        (int status, string output, string error) = Run("status");
        Assert.Matches(@"(?s)\AName +main\nState .*\n\nName +garden\nState .*\n\nName +shed\nState +NO ANSWER\n\z", output);
        Assert.Matches("^qmod: shed: .*systemctl start qmod@shed", error);
        Assert.Equal(1, status);
    }

    [Fact]
    public void TheirVisitsMakeOneListAndANumberNeedsItsCamera()
    {
        string store = root["var/lib/qmod/cameras/garden"];
        AddVisit(root["main"], 1, minute: 1);
        AddVisit(store, 1, minute: 2);
        AddVisit(root["main"], 2, minute: 3);
        AddVisit(store, 2, minute: 4);
        Configure("shed", "[broken");

        (int status, string output, string error) = Run("visits --last 3 --json");
        Assert.Equal((0, "garden 1, main 2, garden 2"), (status, Fields(output, "camera_name", "visit")));
        Assert.StartsWith("qmod: shed is left out.", error);
        Assert.Matches(@"\ACAMERA +VISIT.*\nmain +1 .*\ngarden +1 ", Run("visits").Output);
        Assert.Equal((2, "", "qmod: Each camera has its own numbers. Add --camera with one of: main, garden, shed.\n"),
            Run("visits delete 1"));
        Assert.EndsWith("release 2 --camera garden\n", Run("visits keep last").Output);
        Assert.Equal(0, Run("visits delete 1 --camera garden").Status);
        Assert.Equal((2, 1), (EventReader.Sequences(root["main"]).Count, EventReader.Sequences(store).Count));
    }

    [Fact]
    public void TheDoctorExaminesEachAndFindsWhatACopiedFileShares()
    {
        const string Copied = "camera.source = '/dev/neither'\ndevice.name = 'gate'\nprometheus.file = 'qmod.prom'\n"
            + "storage.directory = 'store'\n[[output]]\nexpander = 'pcf8574'\ni2c_address = 0x20\nline = 0";
        foreach (string name in new[] { "garden", "shed", "back door" })
            Configure(name, Copied);

        string output = Run("doctor").Output;

        Assert.Matches(
            "(?s)\nmain:\nok +service +switched off\n\ngarden:\n.*--now qmod@garden\n.*\nshed:\n.*All cameras:", output);
        Assert.Contains("back door.toml", output);
        Assert.All(["camera.source", "storage.directory", "device.name", "line"],
            thing => Assert.Contains($"garden and shed have the same {thing}", output));
        Assert.DoesNotContain("same service.socket", output);
    }

    private static string Fields(string lines, params string[] names) => string.Join(", ", lines.TrimEnd().Split('\n')
        .Select(line => string.Join(' ', names.Select(name => JsonElement.Parse(line).GetProperty(name)))));

    private static void AddVisit(string store, long number, int minute)
    {
        DateTimeOffset time = EventRecord.EarliestRealTime.AddMinutes(minute);
        EventRecord record = new() { Sequence = number, Visit = number, Time = time, End = new(time, 0, 0, EndReason.Finished) };
        string folder = Directory.CreateDirectory(EventLayout.Folder(store, number)).FullName;
        File.WriteAllText(Path.Combine(folder, EventLayout.Record), record.ToJson());
    }

    private void Configure(string camera, string text) => File.WriteAllText(root[$"etc/qmod/cameras/{camera}.toml"], text);

    private (int Status, string Output, string Error) Run(string arguments)
    {
        using Process qmod = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "qmod"), arguments)
        {
            Environment = { ["QMOD_ROOT"] = root.Path },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        (string output, string error) = (qmod.StandardOutput.ReadToEnd(), qmod.StandardError.ReadToEnd());
        qmod.WaitForExit();
        return (qmod.ExitCode, output, error);
    }
}
