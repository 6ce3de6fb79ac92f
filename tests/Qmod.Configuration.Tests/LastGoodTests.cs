using Qmod.Imaging;
using Qmod.Service;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Configuration.Tests;

public sealed class LastGoodTests : IDisposable
{
    private const string Good = "[storage]\ndirectory = 'kept'\n[[output]]\nline = 17\n";
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly ScratchDirectory scratch = new();

    private string ConfigFile => scratch["qmod.toml"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("[storage]\ndirec")]
    [InlineData("[storage]\ndirectry = 'x'")]
    [InlineData("\0\0\0\0")]
    [InlineData("")]
    [InlineData(null)]
    public void ABrokenFileGivesWayAtEveryStart(string? broken)
    {
        File.WriteAllText(ConfigFile, Good);
        Assert.Null(Start().Problem);
        File.Delete(ConfigFile);
        if (broken is not null)
            File.WriteAllText(ConfigFile, broken);

        Assert.All([Start(), Start()], start =>
        {
            Assert.StartsWith(ConfigFile, start.Problem);
            Assert.Equal((scratch["kept"], 1), (start.Configuration.Storage.Directory, start.Configuration.Outputs.Count));
        });
        Assert.Equal(Private, File.GetUnixFileMode(scratch["last-good"]));
    }

    [Fact]
    public void WithNoGoodOneTheMistakeStands()
    {
        File.WriteAllText(ConfigFile, "wrong");
        Assert.Throws<ConfigurationException>(() => Start());
    }

    [Fact]
    public void AReloadTakesAnEmptyFile()
    {
        File.WriteAllText(ConfigFile, Good);
        Start();
        File.WriteAllText(ConfigFile, "");
        ConfigurationSource source = new(ConfigFile, Copy());
        source.Load();
        source.KeepAsGood();

        Assert.Null(Start().Problem);
    }

    [Fact]
    public void TheFilesThatItNamesMayBeLostToo()
    {
        using (FileStream mask = File.Create(scratch["mask.png"]))
            Png.Write(mask, FrameView.Packed(PixelFormat.Grey, 2, 2, [0, 9, 200, 255]));
        File.WriteAllText(scratch["password"], "secret");
        File.WriteAllText(
            ConfigFile, "detection.ignore_mask = 'mask.png'\nmqtt = { host = 'a', username = 'b', password_file = 'password' }");
        Start();
        File.WriteAllBytes(scratch["mask.png"], File.ReadAllBytes(scratch["mask.png"])[..40]);
        File.Delete(scratch["password"]);

        (ServiceConfiguration configuration, string? problem) = Start();

        Assert.Contains("ignore_mask", problem);
        Assert.NotNull(configuration.Detection.IgnoreMask);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 0)]
    public void AFileOnTheBootPartitionIsGoneOnlyIfThatIsMounted(bool isMounted, int outputs)
    {
        string boot = Path.Combine(Directory.CreateDirectory(scratch["boot"]).FullName, "qmod.toml");
        File.WriteAllText(boot, Good);
        File.WriteAllText(ConfigFile, "# The package's own");
        ConfigurationSource source = new(named: null, Copy()) { SearchPath = [boot, ConfigFile] };
        source.Load();
        source.KeepAsGood();
        File.Move(boot, scratch[isMounted ? "boot/old.toml" : "away.toml"]);

        Assert.Equal(outputs, source.LoadOrRecover(out _).Outputs.Count);
    }

    [Fact]
    public void AnUnchangedFileIsNotWrittenAgain()
    {
        File.WriteAllText(ConfigFile, Good);
        Start();
        File.SetLastWriteTimeUtc(scratch["last-good/configuration.json"], DateTime.UnixEpoch);

        Start();

        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(scratch["last-good/configuration.json"]));
    }

    private LastGoodConfiguration Copy() => new(scratch["last-good"], Private);

    private (ServiceConfiguration Configuration, string? Problem) Start()
    {
        ConfigurationSource source = new(ConfigFile, Copy());
        ServiceConfiguration configuration = source.LoadOrRecover(out string? problem);
        source.KeepAsGood();
        return (configuration, problem);
    }
}
