using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Service;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Configuration.Tests;

public sealed class ConfigurationTests : IDisposable
{
    private const string Triangle = "polygon = [[0, 0], [1, 0], [0.5, 1]]";

    private readonly ScratchDirectory scratch = new();

    internal static string Sample => File.ReadAllText(Path.Combine(Repository.Root, "deploy/qmod.toml"));

    internal static string UncommentedSample =>
        Regex.Replace(Sample, @"^#(?=[a-z\[])(?!.*(_mask|_file))", "", RegexOptions.Multiline);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheSmallestUsefulFileIsComplete()
    {
        ServiceConfiguration read = Parse(
            "[camera]\nsource = \"/dev/video0\"\n\n[storage]\ndirectory = \"/var/lib/qmod\"\n\n"
            + "[[output]]\nline = 17\nactive_low = true\n");
        Assert.Equal(("/dev/video0", "/var/lib/qmod"), (read.Camera.Source, read.Storage.Directory));
        Assert.Equal(
            OutputSettings.For(OutputRole.Detection, "output1", new NativeLine(null, 17)) with { ActiveLow = true },
            Assert.Single(read.Outputs));
    }

    [Fact]
    public void AnEmptyFileAndTheUneditedSampleFindACameraSaveEventsAndDriveNothing()
    {
        foreach (ServiceConfiguration read in new[] { Parse(""), Parse(Sample) })
        {
            Assert.Equal((new CameraSettings(), new StorageSettings(), new ArmSettings()), (read.Camera, read.Storage, read.Arm));
            Assert.Equal(("auto", true), (read.Camera.Source, read.Storage.SaveEvents));
            Assert.Empty(read.Outputs);
            Assert.Empty(read.Listeners);
        }
    }

    [Fact]
    public void TheSamplesCommentedSettingsAreValidAndShowTheDefaults()
    {
        ServiceConfiguration read = Parse(UncommentedSample);
        DetectorSettings defaults = new();
        Assert.Equal(3, read.Outputs.Count);
        Assert.Equal(new StorageSettings(), read.Storage);
        Assert.Equal(defaults, read.Detection with { Zones = defaults.Zones, IgnoreAreas = defaults.IgnoreAreas });
    }

    [Fact]
    public void EveryKeyIsInTheManual()
    {
        string manual = string.Concat(Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md").Select(File.ReadAllText));
        Assert.All(ConfigurationLoader.AllKeys, key => Assert.Matches($@"[`\[.]{key.Split('.')[^1]}[`\]]", manual));
    }

    [Fact]
    public void EveryReleasedKeyIsStillKnown()
    {
        const string Released = """
            device name
            camera source backend format width height fps stall_timeout start_timeout
            detection sensitivity min_object_size mode working_width threads end_after max_event_length ignore_mask
            zone name polygon
            ignore polygon
            output name line chip active_low role zone hold pulse cooldown max_on expander i2c_bus i2c_address
            arm at_start line chip active_low pull debounce
            storage directory save_events max_megabytes min_free_megabytes max_age later_masks mask_interval
            service socket
            mqtt host port tls ca_file certificate_file key_file username password password_file
            mqtt topic_prefix discovery discovery_prefix picture allow_arming
            commands on_event_start on_event_end on_camera_fault on_camera_ok timeout
            webhook url headers ca_file picture timeout
            prometheus file
            """;
        IEnumerable<string> keys = Released.Split('\n').Select(line => line.Split(' '))
            .SelectMany(words => words[1..].Select(key => $"{words[0]}.{key}"));
        Assert.Empty(keys.Except(ConfigurationLoader.AllKeys));
    }

    [Fact]
    public void EverySettingArrives()
    {
        using (FileStream mask = File.Create(scratch["mask.png"]))
            Png.Write(mask, FrameView.Packed(PixelFormat.Grey, 2, 2, [0, 9, 200, 255]));
        ServiceConfiguration read = Parse($$"""
            camera = { backend = "V4L2", format = "mjpeg", width = 640, height = 480, fps = 7.5, stall_timeout = 3 }
            storage.directory = "events"
            storage.max_megabytes = 1.5
            storage.max_age = 86_400
            [detection]
            mode = "exhaustive"
            sensitivity = 2
            min_object_size = 0.01
            working_width = 160
            end_after = 0.5
            max_event_length = 20
            threads = 2
            ignore_mask = "mask.png"
            [[zone]]
            name = "Gate"
            {{Triangle}}
            [[ignore]]
            {{Triangle}}
            [[output]]
            zone = "gate"
            expander = "mcp23017"
            i2c_bus = 7
            i2c_address = 0x27
            line = 15
            pulse = 0.25
            cooldown = 9
            max_on = 0
            [arm]
            at_start = "disarmed"
            line = "GPIO5"
            active_low = true
            """);

        Assert.Equal(
            new CameraSettings
            {
                Format = CameraFormat.Mjpeg,
                Width = 640,
                Height = 480,
                FramesPerSecond = 7.5,
                StallTimeout = TimeSpan.FromSeconds(3),
                MinimumWidth = 160,
            },
            read.Camera);
        Assert.Equal(
            new StorageSettings { Directory = scratch["events"], MaximumBytes = 1_500_000, MaximumAge = TimeSpan.FromDays(1) },
            read.Storage);
        DetectorSettings detection = read.Detection;
        Assert.Equal((DetectionMode.Exhaustive, 2, 0.01), (detection.Mode, detection.Sensitivity, detection.MinimumObjectSize));
        Assert.Equal((160, 2), (detection.WorkingWidth, detection.Threads));
        Assert.Equal((0.5, 20), (detection.EndAfter.TotalSeconds, detection.MaximumEventLength.TotalSeconds));
        Assert.Equal([0, 0, 255, 255], detection.IgnoreMask!.Pixels.ToArray());
        Assert.Equal([Vector2.Zero, Vector2.UnitX, new Vector2(0.5f, 1)], Assert.Single(detection.IgnoreAreas).Corners);
        OutputSettings output = Assert.Single(read.Outputs);
        Assert.Equal(new ExpanderLine(ExpanderKind.Mcp23017, 7, 0x27, 15), output.Line);
        Assert.Equal(
            ("Gate", 0.25, 9, 0),
            (read.OutputRules[0].Filter.Zones![0], output.Pulse.TotalSeconds,
                output.Cooldown.TotalSeconds, output.MaximumOn.TotalSeconds));
        Assert.Equal(
            new ArmSettings(
                ArmAtStart.Disarmed,
                new InputSettings(new NativeLine(null, null, "GPIO5"), true, InputPull.Up, TimeSpan.FromSeconds(0.05))),
            read.Arm);
    }

    [Theory]
    [InlineData("[camera]\nsorce = 'auto'", 2, "Unknown key 'camera.sorce'. Did you mean 'camera.source'?")]
    [InlineData("\n\n[camra]", 3, "Did you mean 'camera'?")]
    [InlineData("[[outputs]]\nline = 1", 1, "Did you mean 'output'?")]
    [InlineData("[[output]]\nlien = 17", 2, "Did you mean 'output.line'?")]
    [InlineData("[[output]]\nline = 1\nactive-low = true", 3, "Did you mean 'output.active_low'?")]
    [InlineData("[camera]\nsensitivity = 2", 2, "Did you mean 'detection.sensitivity'?")]
    [InlineData("[storage]\nzzzzzzzzzz = 2", 2, "Valid here: directory")]
    [InlineData("[[output]]\nactive_low = true", 1, "output.line is missing")]
    [InlineData("[[output]]\nline = '17'", 2, "without quotes")]
    [InlineData("[[output]]\nline = 1\nactive_low = 'yes'", 3, "true or false")]
    [InlineData("[[output]]\nline = 1\n[[output]]\nline = 1", 4, "already driven by output 'output1'")]
    [InlineData("[[output]]\nline = 1\n[arm]\nline = 1", 4, "already driven")]
    [InlineData("[[output]]\nline = 1\nzone = 'gate'", 3, "'gate' is no zone")]
    [InlineData("[[output]]\nline = 1\nhold = 600", 3, "Raise max_on")]
    [InlineData("[[output]]\nline = 1\nhold = '5s'", 3, "number of seconds")]
    [InlineData("[[output]]\nline = 8\nexpander = 'pcf8574'", 2, "from 0 to 7")]
    [InlineData("[[output]]\nline = 1\nexpander = 'pcf8574'\ni2c_address = 20", 4, "written with the 0x")]
    [InlineData("[[output]]\nline = 1\ni2c_address = 0x20", 3, "needs expander")]
    [InlineData("[[zone]]\nname = 'a'\npolygon = [[0, 0], [640, 0], [640, 480]]", 3, "not pixels")]
    [InlineData("[[ignore]]\npolygon = [[0, 0], [1, 1], [0.5, 0.5]]", 2, "encloses nothing")]
    [InlineData("[[zone]]\nname = 'a'\n" + Triangle + "\n[[zone]]\nname = 'A'\n" + Triangle, 5, "used twice")]
    [InlineData("[[zone]]\nname = 'a'\npart = 'foot'\n" + Triangle, 3, "one of \"any\", \"feet\"")]
    [InlineData("[[zone]]\nname = 'a'\ndirection = 'north'\n" + Triangle, 3, "\"down\", \"up-left\"")]
    [InlineData("[[zone]]\nname = 'a'\nmin_size = 500\n" + Triangle, 3, "a share of the frame from 0 to 1")]
    [InlineData("```toml\n[camera]\n```", 1, "backticks")]
    [InlineData("[detection]\nsensitivity = nan", 2, "from 0 to 1000")]
    [InlineData("[detection]\nmode = 'quick'", 2, "one of \"fast\", \"exhaustive\", \"baseline\"")]
    [InlineData("[detection]\nignore_mask = 'absent.png'", 2, "absent.png")]
    [InlineData("[detection]\nsensitivity = 1,5", 2, "numbers as 1.5")]
    [InlineData("[camera]\nsource = /dev/video0", 2, "text in \"quotes\"")]
    [InlineData("[camera]\nsource = “auto”", 2, "curly quotes")]
    [InlineData("[camera]\nfps = 1\nfps = 2", 3, "twice")]
    [InlineData("[output]\nline = 1\n[output]\nline = 2", 3, "[[output]]")]
    [InlineData("[camera]\nbackend = 'flashcap'", 2, "./build.sh publish --flashcap")]
    [InlineData("[[camera]]", 1, "write it as [camera]")]
    public void AMistakeIsNamedWithItsLineAndRemedy(string text, int line, string message)
    {
        ConfigurationProblem problem = Assert.Throws<ConfigurationException>(() => Parse(text)).Problems[0];
        Assert.Contains(message, problem.Message);
        Assert.StartsWith($"{scratch["qmod.toml"]}:{line}: ", problem.ToString());
    }

    [Theory]
    [InlineData("source = rtsp://admin:hunter2@camera/live")]
    [InlineData("source = \"rtsp://admin:hunter2@camera/live")]
    [InlineData("source = \"rstp://admin:hunter2@camera/live\"")]
    [InlineData("sorce = \"rtsp://admin:hunter2@camera/live\"")]
    [InlineData("fps = \"rtsp://admin:hunter2@camera/live\"")]
    public void AMistakeNeverShowsAPassword(string line) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<ConfigurationException>(() => Parse($"[camera]\n{line}")).Message);

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    public void AFileSavedOnWindowsReadsLikeACleanOne(string encodingName, bool marked, string newline)
    {
        Encoding encoding = Encoding.GetEncoding(encodingName);
        string text = $"# Für 5 € — “Hof”\n[[zone]]\nname = \"Cœur d’été\"\n{Triangle}\n".Replace("\n", newline);
        File.WriteAllBytes(scratch["qmod.toml"], [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Assert.Equal("Cœur d’été", Assert.Single(Load("qmod.toml").Detection.Zones).Name);
    }

    [Fact]
    public void AStrayByteInACommentDoesNoHarm()
    {
        byte[] Latin1(string text) => Encoding.Latin1.GetBytes(text);
        byte[] file = [.. Latin1("# café\n[[zone]] #ÿ\n"), .. "name = 'été' "u8, .. Latin1($"#ð\n{Triangle}")];
        File.WriteAllBytes(scratch["qmod.toml"], file);
        ServiceConfiguration read = Load("qmod.toml");
        Assert.Equal(("été", 0), (Assert.Single(read.Detection.Zones).Name, read.Warnings.Count));
    }

    [Theory]
    [InlineData("latin1", "# café\n[device]\nname = 'café'", 3)]
    [InlineData("latin1", "[mqtt]\npassword = \"#é\"", 2)]
    [InlineData("latin1", "[commands]\non_event_end = '''\necho\necho é'''", 4)]
    [InlineData("latin1", "[camera]\narguments = [\n'a',\n'é']", 4)]
    [InlineData("latin1", "[camera.controls]\n'é' = 1", 2)]
    [InlineData("latin1", "[camera]\nfps\u00A0= 1", 2)]
    [InlineData("utf-16", "[camera]\nfps = 1", 1)]
    [InlineData("utf-16BE", "# The yard\n[camera]", 1)]
    public void AnotherEncodingOutsideCommentsIsRefusedWithItsLine(string encoding, string text, int line)
    {
        File.WriteAllBytes(scratch["qmod.toml"], Encoding.GetEncoding(encoding).GetBytes(text));
        ConfigurationProblem problem = Assert.Single(Assert.Throws<ConfigurationException>(() => Load("qmod.toml")).Problems);
        Assert.Equal(line, problem.Line);
        Assert.Contains("Save the file as UTF-8", problem.Message);
    }

    [Fact]
    public void NoBreakSpacesFromAWebPageCountAsSpacesOutsideQuotes()
    {
        File.WriteAllText(scratch["qmod.toml"], $"~~[[zone]]\nname~=~'a~b'~\n~{Triangle}\n".Replace('~', '\u00A0'));
        Assert.Equal("a\u00A0b", Assert.Single(Load("qmod.toml").Detection.Zones).Name);
    }

    [Fact]
    public void WhatIsNoConfigurationFileIsRefused()
    {
        File.WriteAllBytes(scratch["huge"], new byte[ConfigurationText.MaximumBytes + 1]);
        foreach ((string name, string message) in new[] { ("huge", "limit is 256 KB"), ("absent", "No such"), (".", "folder") })
            Assert.Contains(message, Assert.Throws<ConfigurationException>(() => Load(name)).Message);
    }

    [Fact]
    public void TheBootPartitionIsLookedAtFirst()
    {
        string[] places = [.. ConfigurationLoader.SearchPath.Select(path => scratch.Path + path)];
        Assert.Null(ConfigurationLoader.Find(places));
        foreach (string place in new[] { "etc/qmod", "boot", "boot/firmware" })
        {
            Directory.CreateDirectory(scratch[place]);
            File.WriteAllText(scratch[$"{place}/qmod.toml"], "");
            Assert.Equal(scratch[$"{place}/qmod.toml"], ConfigurationLoader.Find(places));
        }
    }

    private ServiceConfiguration Load(string name) => ConfigurationLoader.Load(scratch[name]);

    private ServiceConfiguration Parse(string text) => ConfigurationLoader.Parse(text, scratch["qmod.toml"]);
}
