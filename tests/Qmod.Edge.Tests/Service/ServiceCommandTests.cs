using System.CommandLine;
using System.Net.Sockets;
using System.Text.Json;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Edge.Commands;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Service;
using Qmod.Service.Tests;
using Qmod.Tests;

namespace Qmod.Edge.Tests;

/// <summary>The commands as typed, against a service on a socket of its own.</summary>
public sealed class ServiceCommandTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public ServiceCommandTests() => File.WriteAllText(ConfigFile, "[service]\nsocket = 'qmod.sock'\n");

    private string ConfigFile => bench.Scratch["qmod.toml"];

    private string SocketPath => bench.Configuration.Socket!;

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("", "Choose a command")]
    [InlineData("stauts", "Did you mean 'status'?")]
    [InlineData("run --confg x", "Did you mean '--config'? See 'qmod run --help'.")]
    [InlineData("outputs", "Choose a command: test, off.")]
    [InlineData("outputs test --seconds soon", "See 'qmod outputs test --help'.")]
    [InlineData("outputs test --seconds 0", "--seconds must be")]
    [InlineData("snapshot view.gif", "must end in .jpg or .png")]
    [InlineData("run --config /nonexistent/qmod.toml", "qmod.toml: No such file")]
    public void WrongUsageIsOneLineAndStatus2(string arguments, string message)
    {
        (int status, string output, string error) = Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        Assert.Equal((2, ""), (status, output));
        Assert.Contains(message, Assert.Single(error.TrimEnd().Split('\n')));
    }

    [Fact]
    public void EveryCommandsHelpHasExamples()
    {
        static IEnumerable<string[]> Paths(Command command) =>
            command.Subcommands.SelectMany(child => Paths(child).Select(path => (string[])[child.Name, .. path])).Append([]);
        Assert.All(Paths(CommandLine.CreateRoot()), path =>
        {
            (int status, string output, _) = Run([.. path, "--help"]);
            Assert.Equal(0, status);
            Assert.Matches("Examples:\n  .*qmod", output);
        });
    }

    [Fact]
    public void ConfigCheckListsEveryProblem()
    {
        Assert.Equal(0, Invoke("config", "check").Status);
        File.WriteAllText(ConfigFile, "[camera]\nfps = 0\nsorce = 'auto'\n");
        (int status, _, string error) = Invoke("config", "check");
        Assert.Equal(2, status);
        Assert.Matches(@"^\S+qmod.toml:3: Unknown key.*\n\S+qmod.toml:2: camera.fps must be.*\n$", error);
        JsonElement json = JsonElement.Parse(Invoke("config", "check", "--json").Output);
        Assert.Equal((false, 2), (json.GetProperty("valid").GetBoolean(), json.GetProperty("problems").GetArrayLength()));
    }

    [Fact]
    public void WithNoServiceStatusFailsAndSaysHowToStartIt()
    {
        (int status, _, string error) = Invoke("status");
        Assert.Equal(1, status);
        Assert.Contains("systemctl start qmod", error);
    }

    [Fact]
    public void StatusArmingAndOutputsReachTheService()
    {
        bench.Plug(ServiceBench.Crossing());
        bench.Start();
        Waiting.Until(() => bench.Status is { Frames: 60, Events: 1 });
        Assert.Matches(@"watching, armed, MOTION\n(.*\n)+Last event +1: motion.*\nOutput +relay: ON", Invoke("status").Output);
        JsonElement json = JsonElement.Parse(Invoke("status", "--json").Output);
        Assert.Equal(("watching", 60), (json.GetProperty("state").GetString(), json.GetProperty("frames").GetInt32()));
        Assert.Contains(
            '█', StatusText.Format(bench.Status with { History = [0, bench.Status.Threshold!.Value] }, withGraph: true));

        Assert.Equal(0, Invoke("outputs", "off").Status);
        Waiting.Until(() => bench.Switches("relay") == "10");
        Assert.Equal(("Disarmed.\n", false), (Invoke("disarm").Output, bench.Status.Armed));
        Assert.Equal(0, Invoke("outputs", "test", "relay", "--seconds", "1").Status);
        Waiting.Until(() => bench.Switches("relay") == "1010");
        Assert.Contains("Choose from: relay, fault", Invoke("outputs", "test", "siren").Error);
        Assert.Equal(("Armed.\n", true), (Invoke("arm").Output, bench.Status.Armed));
    }

    [Fact]
    public void StatusAndDoctorNameAnIntegrationThatFails()
    {
        string failing = "commands.on_camera_fault = 'exit 3'";
        bench.Configuration = bench.Configuration with
        {
            Listeners = [bench, .. ConfigurationLoader.Parse(failing, ConfigFile).Listeners],
        };
        bench.Start();
        Waiting.Until(() => bench.Status.Integrations is [_, { Healthy: false }]);
        Assert.Contains("commands: FAILING. commands.on_camera_fault: exited with status 3.", Invoke("status").Output);
        Assert.Contains("{\"name\":\"commands\",\"problem\":\"commands.on_camera_fault", Invoke("status", "--json").Output);
        Assert.Contains("commands.on_camera_fault: exited with status 3", Invoke("doctor", "--json").Output);
    }

    [Fact]
    public void ASnapshotShowsTheZonesInAFileAndInTheTerminal()
    {
        Zone zone = new("gate", new Polygon([new(0.25f, 0.25f), new(0.75f, 0.25f), new(0.75f, 0.75f)]));
        bench.Configuration = bench.Configuration with { Detection = bench.Configuration.Detection with { Zones = [zone] } };
        bench.Plug(ServiceBench.Quiet(1_000_000));
        bench.Start();
        Assert.Equal(0, Invoke("snapshot", bench.Scratch["view.png"]).Status);
        RgbImage picture = RgbImage.From(ImageFile.Read(bench.Scratch["view.png"]).View);
        Assert.Equal((128, 96), (picture.Width, picture.Height));
        Assert.Contains(Snapshot.ZoneColour, Enumerable.Range(22, 5).Select(y => picture[64, y]));

        string[] rows = Invoke("snapshot", "--columns", "40").Output.TrimEnd().Split('\n');
        Assert.Equal(Enumerable.Repeat(40, 15), rows.Select(row => row.Count('▀')));
    }

    [Fact]
    public void TheSocketIsPrivateSurvivesNonsenseAndIsRemovedAtStop()
    {
        File.WriteAllText(SocketPath, "");
        bench.Start();
        Assert.Equal((UnixFileMode)0b110_110_000, File.GetUnixFileMode(SocketPath));
        using Socket silent = Connect();
        string[] requests = ["hello\n", "null\n", "{\"action\":\"dance\"}\n", "{\"action\":\"test_output\",\"seconds\":1e300}\n"];
        foreach (string nonsense in requests)
        {
            using StreamReader reply = new(new NetworkStream(Connect(), ownsSocket: true));
            reply.BaseStream.Write(System.Text.Encoding.UTF8.GetBytes(nonsense));
            Assert.Contains("\"error\":\"The service", reply.ReadLine());
        }

        Assert.Equal(0, Invoke("status").Status);
        bench.Stop();
        Assert.Empty(Directory.GetFiles(bench.Scratch.Path, "qmod.sock*"));
    }

    [Fact]
    public void TheServiceNotesWhatItDrivesForOutputsOff()
    {
        OutputSettings[] outputs =
        [
            new("lamp", new NativeLine("pinctrl-rp1", null, "GPIO17")) { ActiveLow = true },
            new("siren", new ExpanderLine(ExpanderKind.Mcp23017, 1, 0x21, 9)),
        ];
        bench.Configuration = bench.Configuration with { Outputs = outputs };
        bench.Start();
        Assert.Equal(outputs, DrivenLines.Read(SocketPath));
    }

    private static (int Status, string Output, string Error) Run(string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return (CommandLine.Run(arguments, output, error), output.ToString(), error.ToString());
    }

    private (int Status, string Output, string Error) Invoke(params string[] arguments) =>
        Run([.. arguments, "--config", ConfigFile]);

    private Socket Connect()
    {
        Socket socket = new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        socket.Connect(new UnixDomainSocketEndPoint(SocketPath));
        return socket;
    }
}
