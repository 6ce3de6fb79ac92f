using Qmod.Service;

namespace Qmod.Configuration.Tests;

public class CopySectionTests
{
    [Theory]
    [InlineData("nas:", "nas:porch")]
    [InlineData("my drive:cameras", "my drive:cameras/porch")]
    [InlineData("nas:/srv/$(x) y/", "nas:/srv/$(x) y/porch")]
    public void EachDeviceHasAFolderOfItsOwn(string remote, string expected) =>
        Assert.Equal(new CopySettings(expected, "/etc/qmod/rclone.conf"), Parse($"copy.remote = '{remote}'").Copy);

    [Theory]
    [InlineData("")]
    [InlineData("/mnt/nas")]
    [InlineData("--dump=auth:")]
    [InlineData(":sftp,pass=hunter2:")]
    [InlineData("nas,pass=hunter2:")]
    [InlineData("sftp://me:hunter2@nas/")]
    public void OnlyANamedRemoteIsTakenAndNothingElseIsQuoted(string remote)
    {
        string message = Assert.Throws<ConfigurationException>(() => Parse($"copy.remote = '{remote}'")).Message;
        Assert.Contains("copy.remote must be the name of a remote", message);
        Assert.DoesNotContain("hunter2", message);
    }

    [Fact]
    public void NothingIsCopiedWhileNothingIsSaved()
    {
        ServiceConfiguration read = Parse("copy.remote = 'nas:'\nstorage.save_events = false");
        Assert.Null(read.Copy);
        Assert.Contains("save_events", Assert.Single(read.Warnings).Message);
    }

    private static ServiceConfiguration Parse(string text) =>
        ConfigurationLoader.Parse($"device.name = 'Porch'\n{text}", "/etc/qmod/qmod.toml", chips: []);
}
