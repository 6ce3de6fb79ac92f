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
    public void ASourceIsSoughtBesideTheConfigurationAndThenInTheWorkingFolder()
    {
        string Located(string source) => Parse($"camera.source = '{source}'").Camera.Located().Source;
        Assert.Equal((scratch["later.mp4"], Path.GetFullPath(own)), (Located("./later.mp4"), Located($"./{own}")));
        File.WriteAllText(scratch[own], "");
        Assert.Equal((scratch[own], scratch[own]), (Located($"./{own}"), Located(own)));
        Assert.Contains("is not a camera", Assert.Throws<ConfigurationException>(() => Located("video0")).Message);
    }

    [Fact]
    public void ACommandRunsBesideTheConfigurationUnlessItNeedsTheWorkingFolder()
    {
        string Folder(string command) =>
            ((MotionCommandSettings)Parse($"commands.on_motion_end = {command}").Listeners[0]).OnEnd!.Folder;
        Assert.Equal(scratch.Path, Folder("'./lamp off >> log'"));
        Assert.All([$"'sh {own};'", $"['./{own}']"], command => Assert.Equal(Environment.CurrentDirectory, Folder(command)));
    }

    private ServiceConfiguration Parse(string text) => ConfigurationLoader.Parse(text, scratch["qmod.toml"]);
}
