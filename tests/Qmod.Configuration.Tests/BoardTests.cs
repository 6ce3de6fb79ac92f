using Qmod.Integrations;
using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Configuration.Tests;

public sealed class BoardTests : IDisposable
{
    private const string Source = "camera.source = '/dev/video2'\n";

    private readonly ScratchDirectory root = new();

    public BoardTests() => Directory.CreateDirectory(root["etc/qmod/cameras"]);

    private Board Board => new(root.Path);

    public void Dispose() => root.Dispose();

    [Fact]
    public void TheMainCameraComesFirstAndStrayFilesAreNoCameras()
    {
        Assert.False(Board.HasSeveralCameras);
        string[] files = ["shed.toml", "garden.toml", "garden.toml~", "._shed.toml", "back door.toml", "main.toml"];
        foreach (string file in files)
            File.WriteAllText(root[$"etc/qmod/cameras/{file}"], Source);
        string wants = Directory.CreateDirectory(root["etc/systemd/system/multi-user.target.wants"]).FullName;
        File.CreateSymbolicLink(Path.Combine(wants, "qmod@shed.service"), root["usr/lib/systemd/system/qmod@.service"]);

        Assert.True(Board.HasSeveralCameras);
        Assert.Equal(
            [("main", "qmod", false), ("garden", "qmod@garden", false), ("shed", "qmod@shed", true)],
            Board.Cameras().Select(camera => (camera.Name, camera.Unit, camera.IsEnabled)));
        Assert.Equal(["back door.toml", "main.toml"], Board.MisnamedFiles.Select(problem => Path.GetFileName(problem.File)));
    }

    [Theory]
    [InlineData("qmod.prom", "qmod-garden.prom")]
    [InlineData("garden.prom", "garden.prom")]
    [InlineData("qmod-garden.prom", "qmod-garden.prom")]
    public void AFurtherCameraHasEverythingOfItsOwnUnasked(string metrics, string written)
    {
        ServiceConfiguration garden =
            Load("garden", $"{Source}mqtt.host = 'broker'\nprometheus.file = '/run/qmod/{metrics}'\ncopy.remote = 'nas:'");

        Assert.Equal(
            ("garden", root["var/lib/qmod/cameras/garden"], root["run/qmod/qmod-garden.sock"], root["etc/qmod/rclone.conf"]),
            (garden.CameraName, garden.Storage.Directory, garden.Socket, garden.Copy!.ConfigFile));
        string device = garden.Listeners.OfType<MqttSettings>().Single().Device;
        Assert.Matches(@"-[0-9a-f]{6}-garden\z", device);
        Assert.Equal(new MetricsSettings($"/run/qmod/{written}", device), garden.Listeners.OfType<MetricsSettings>().Single());
        Assert.Equal($"nas:{device}", garden.Copy.Remote);
    }

    [Fact]
    public void AFileThatLiesElsewhereKeepsTheUsualDefaults()
    {
        ServiceConfiguration read = ConfigurationLoader.Parse("mqtt.host = 'broker'", root["cameras/garden.toml"]);
        Assert.Equal(
            ("main", "/var/lib/qmod", null, DeviceName.Default),
            (read.CameraName, read.Storage.Directory, read.Socket, read.Listeners.OfType<MqttSettings>().Single().Device));
    }

    [Theory]
    [InlineData("garden", "", "camera.source must say which camera")]
    [InlineData("garden", "camera.source = 'Auto'", "camera.source must say which camera")]
    [InlineData("Main", Source, "Rename the file")]
    [InlineData("back door", Source, "Rename the file")]
    [InlineData("garden", Source + "device.page_url = 'pi.local:8765'", "device.page_url must be")]
    [InlineData("garden", Source + "device.page_url = 'http://pi/?token=secret'", "device.page_url must be")]
    [InlineData("garden", Source + "device.page_url = 'http://me:secret@pi/'", "device.page_url must be")]
    public void WhatCannotWorkIsRefused(string name, string text, string message) =>
        Assert.Contains(message, Assert.Throws<ConfigurationException>(() => Load(name, text)).Message);

    [Fact]
    public void ACameraWithABrokenFileIsStillFoundAtItsOwnSocket()
    {
        File.WriteAllText(root["etc/qmod/cameras/garden.toml"], "[camera");
        Assert.Equal(root["run/qmod/qmod-garden.sock"], Board.Cameras()[1].Socket);
    }

    [Theory]
    [InlineData("https://pi.local:8765", "https://pi.local:8765")]
    [InlineData(" http://home.example/qmod/#/live ", "http://home.example/qmod")]
    public void EveryWayOfTellingLinksToTheCamerasVisit(string address, string page)
    {
        ServiceConfiguration garden = Load("garden", $$"""
            {{Source}}device.page_url = '{{address}}'
            mqtt.host = 'broker'
            webhook.url = 'http://hook'
            ntfy.url = 'http://ntfy/topic'
            telegram = { token = '1:a', chat_id = 2 }
            """);
        IEnumerable<VisitLinks?> links = garden.Listeners.Select(listener =>
            (listener as MqttSettings)?.Links ?? (listener as WebhookSettings)?.Links ?? ((AlertSettings)listener).Links);
        Assert.Equal(Enumerable.Repeat($"{page}/#/visit/garden/42", 4), links.Select(each => each?.To(42)));
    }

    private ServiceConfiguration Load(string name, string text) =>
        ConfigurationLoader.Parse(text, root[$"etc/qmod/cameras/{name}.toml"], chips: []);
}
