using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Configuration.Tests;

public sealed class SpecialFileTests : IDisposable
{
    private readonly ScratchDirectory scratch = new();

    public SpecialFileTests()
    {
        using Process maker = Process.Start("mkfifo", [scratch["fifo"]]);
        maker.WaitForExit();
        File.CreateSymbolicLink(scratch["link"], "fifo");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("fifo", "a pipe")]
    [InlineData("link", "a pipe")]
    [InlineData("/dev/zero", "a device")]
    public async Task TheConfigurationIsAnOrdinaryFile(string name, string kind) =>
        Assert.Contains($"This is {kind}.", await Refusal(() => ConfigurationLoader.Load(Path.Combine(scratch.Path, name))));

    [Fact]
    public async Task SoIsEveryFileThatItNames()
    {
        string[] keys = [.. ConfigurationLoader.AllKeys.Where(
            key => key.EndsWith("_file", StringComparison.Ordinal) || key.EndsWith("_mask", StringComparison.Ordinal))];
        Assert.Superset(new HashSet<string> { "detection.ignore_mask", "mqtt.key_file", "camera.ca_file" }, keys.ToHashSet());
        foreach (string key in keys)
            Assert.Contains($"{key} names {scratch["link"]}, which is a pipe.", await Refusal(() => Parse($"{key} = 'link'")));
    }

    [Fact]
    public void TheCameraMayBeANamedPipe() => Assert.Equal(scratch["fifo"], Parse("camera.source = 'fifo'").Camera.Source);

    [Fact]
    public void AShellsPipeAndTheNullDeviceAreRead()
    {
        using AnonymousPipeServerStream writer = new(PipeDirection.Out);
        using SafeHandle reader = writer.ClientSafePipeHandle;
        writer.Write("detection.sensitivity = 3"u8);
        writer.Close();
        Assert.Equal(3, ConfigurationLoader.Load($"/dev/fd/{reader.DangerousGetHandle()}").Detection.Sensitivity);
        Assert.Equal(1, ConfigurationLoader.Load("/dev/null").Detection.Sensitivity);
    }

    private static Task<string> Refusal(Func<ServiceConfiguration> load) =>
        Task.Run(() => string.Join('\n', Assert.Throws<ConfigurationException>(load).Problems))
            .WaitAsync(Waiting.Patience, TestContext.Current.CancellationToken);

    private ServiceConfiguration Parse(string text) => ConfigurationLoader.Parse(text, scratch["qmod.toml"]);
}
