using System.Text.Json;
using Qmod.Edge.Commands;
using Qmod.Imaging;
using Qmod.Scenes;

namespace Qmod.Edge.Tests.Analysis;

/// <summary>Runs commands in a folder of their own.</summary>
public abstract class AnalysisTest : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("qmod-analysis-");

    /// <summary>An easy case: a still view, and an object that moves from frame 25.</summary>
    protected static Scene Parked { get; } = new() { Frames = 55, Objects = [new() { Start = 0.8, Size = 0.05f }] };

    public void Dispose()
    {
        folder.Delete(recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Succeed(params string[] arguments)
    {
        (int status, string output, string error) = Run(arguments);
        Assert.Equal((0, ""), (status, error));
        return output;
    }

    protected static JsonElement[] JsonLines(params string[] arguments) =>
        [.. Succeed([.. arguments, "--json"]).TrimEnd('\n').Split('\n').Select(line => JsonElement.Parse(line))];

    protected static void AssertRefused(int status, string mentioning, params string[] arguments)
    {
        (int actual, _, string error) = Run(arguments);
        Assert.Contains(mentioning, Assert.Single(error.TrimEnd('\n').Split('\n')), StringComparison.Ordinal);
        Assert.DoesNotContain("Internal error", error, StringComparison.Ordinal);
        Assert.Equal(status, actual);
    }

    protected static JsonElement[] OfType(JsonElement[] lines, string type) =>
        [.. lines.Where(line => line.GetProperty("type").GetString() == type)];

    protected string At(string name) => Path.Combine(folder.FullName, name);

    protected string WriteText(string name, string text)
    {
        File.WriteAllText(At(name), text);
        return At(name);
    }

    protected string WriteScene(Scene scene, string name = "scene.y4m")
    {
        SceneRenderer renderer = new(scene);
        using FileStream file = File.Create(At(name));
        Y4mWriter writer = new(file, scene.FrameRate);
        for (int frame = 0; frame < scene.Frames; frame++)
            writer.Write(renderer.Render(frame));
        return At(name);
    }

    protected static (int Status, string Output, string Error) Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        return (CommandLine.Run(arguments, output, error), output.ToString(), error.ToString());
    }
}
