using Qmod.Edge.Commands;
using Qmod.Imaging;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Edge.Tests;

/// <summary>No output option may overwrite an input or a file of another kind.</summary>
public sealed class OutputSafetyTests : IDisposable
{
    private readonly ScratchDirectory scratch = new();

    public OutputSafetyTests() => Assert.Equal(0, Run("generate quiet-still --width 64 --seconds 0.1 --out @in.y4m").Status);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("detect --report @own.mp4 @in.y4m", "own.mp4")]
    [InlineData("detect @in.y4m --trace @own.csv", "own.csv")]
    [InlineData("detect @in.y4m --report --out @out", "out/report.html")]
    [InlineData("generate quiet-still --out @own.mp4", "own.mp4")]
    [InlineData("generate quiet-still --format raw --out @own.mp4", "own.mp4")]
    [InlineData("generate quiet-still --format clips --out @out", "out/quiet-still/video.mp4")]
    [InlineData("generate quiet-still --format clips --out @out", "out/clips.tsv")]
    [InlineData("snapshot @own.png --socket @none", "own.png")]
    [InlineData("demo --out @out", "out/overlay.jpg")]
    public void AFileOfAnotherKindIsLeftAlone(string command, string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(scratch[name])!);
        File.WriteAllText(scratch[name], "precious");
        (int status, string error) = Run(command);
        Assert.Equal((true, "precious"), (status != 0, File.ReadAllText(scratch[name])));
        Assert.Contains(name, error);
    }

    [Fact]
    public void ARefusalComesBeforeAnyOutputIsTouchedAndItsOwnKindIsReplaced()
    {
        const string Detect = "detect @in.y4m --out @out --trace @trace.csv --report @report.html";
        Assert.Equal((0, 0), (Run(Detect).Status, Run(Detect).Status));
        string trace = File.ReadAllText(scratch["trace.csv"]);
        File.WriteAllText(scratch["report.html"], "precious");
        Assert.Equal((2, trace), (Run(Detect).Status, File.ReadAllText(scratch["trace.csv"])));
    }

    [Fact]
    public void AnInputIsKnownByAnyOfItsNames()
    {
        using (FileStream mask = File.Create(scratch["mask.png"]))
            Png.Write(mask, FrameView.Packed(PixelFormat.Grey, 2, 1, [0, 255]));
        File.WriteAllText(scratch["qmod.toml"], "detection.ignore_mask = 'mask.png'\nservice.socket = 'none'");
        Directory.CreateSymbolicLink(scratch["link"], scratch.Path);
        Assert.Contains("is an input", Run("snapshot @link/mask.png --config @qmod.toml").Error);
        Assert.Contains("are both", Run("detect @in.y4m --trace @link/in.y4m").Error);
        Assert.Contains("are both", Run("detect @in.y4m --trace @new --report @link/new").Error);
    }

    private (int Status, string Error) Run(string command)
    {
        using StringWriter error = new();
        string[] words = [.. command.Split(' ').Select(word => word[0] == '@' ? scratch[word[1..]] : word)];
        return (CommandLine.Run(words, TextWriter.Null, error), error.ToString());
    }
}
