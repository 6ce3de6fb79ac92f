using Qmod.Integrations;
using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Configuration.Tests;

public sealed class RelativePathTests : IDisposable
{
    private readonly ScratchDirectory scratch = new();

    /// <summary>Something that is in the working folder, and not beside the configuration.</summary>
    private readonly string own = $"{Guid.NewGuid():N}.tmp";

    public RelativePathTests() => File.WriteAllText(own, "");

    public void Dispose()
    {
        File.Delete(own);
        scratch.Dispose();
    }

    [Fact]
    public void ASourceIsSoughtOnlyBesideTheConfiguration()
    {
        string Source(string written) => Parse($"camera.source = '{written}'").Camera.Source;
        Assert.Equal(scratch[own], Source($"./{own}"));
        Assert.Contains("is not a camera", Assert.Throws<ConfigurationException>(() => Source(own)).Message);
        File.WriteAllText(scratch[own], "");
        File.WriteAllText(scratch["auto"], "");
        Assert.Equal((scratch[own], "auto"), (Source(own), Source("auto")));
    }

    [Fact]
    public void ACommandRunsBesideTheConfigurationWhateverItNames()
    {
        string Folder(string command) =>
            ((MotionCommandSettings)Parse($"commands.on_motion_end = {command}").Listeners[0]).OnEnd!.Folder;
        Assert.All(["'./lamp off >> log'", $"'sh {own};'", $"['./{own}']"], line => Assert.Equal(scratch.Path, Folder(line)));
    }

    private ServiceConfiguration Parse(string text) => ConfigurationLoader.Parse(text, scratch["qmod.toml"]);
}
