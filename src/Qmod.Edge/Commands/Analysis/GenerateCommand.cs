using System.CommandLine;
using Microsoft.Win32.SafeHandles;
using Qmod.Evaluation;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod generate</c>: writes generated scenes for other commands and programs to read.</summary>
internal sealed class GenerateCommand
{
    private const double LongestSeconds = 1e7;

    private readonly Argument<string[]> names = new("SCENE")
    {
        Description = $"SUBJECT-EFFECT+EFFECT... Subjects: {string.Join(", ", SceneCatalog.Subjects)}. "
            + $"Effects: {string.Join(", ", SceneCatalog.Effects)}.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The file, - for standard output, or the folder for clips.",
        HelpName = "PATH",
        Required = true,
    };

    private readonly Option<string> format = new Option<string>("--format")
    {
        Description = "y4m, raw (4:2:0 planes with no headers), or clips (a labelled folder; "
            + "every kind of scene unless some are named).",
        DefaultValueFactory = _ => "y4m",
    }.AcceptOnlyFromAmong("y4m", "raw", "clips");

    private readonly Option<int> seed = new("--seed")
    {
        Description = "Chooses the landscape and all else that is random.",
        HelpName = "N",
    };

    private readonly Option<int?> width = new("--width") { Description = "Default: 320.", HelpName = "N" };

    private readonly Option<int?> height = new("--height")
    {
        Description = "Default: three quarters of the width.",
        HelpName = "N",
    };

    private readonly Option<double?> rate = new("--fps") { Description = "Frames a second. Default: 30.", HelpName = "N" };
    private readonly Option<double?> seconds = new("--seconds") { Description = "The length. Default: 4.", HelpName = "S" };

    private readonly Option<double?> start = new("--start")
    {
        Description = "When the object starts to move. Default: 2.",
        HelpName = "S",
    };

    private readonly Option<bool> json = CommonOptions.Json();

    public static Command Create()
    {
        GenerateCommand self = new();
        Command command = new("generate", "Make test footage whose change frame and masks are known exactly.")
        {
            self.names, self.output, self.format, self.seed, self.width, self.height,
            self.rate, self.seconds, self.start, self.json,
        };
        command.SetAction(self.Run);
        return command.WithExamples(
            "qmod generate entry-shake+foliage --out scene.y4m",
            "qmod generate quiet-water+rain --seconds 600 --out - | qmod detect -",
            "qmod generate --format clips --seed 7 --out clips");
    }

    // The console's own stream hides a closed pipe, and would go on drawing for no one.
    private static FileStream OpenStandardOutput() => new(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);

    private static void WriteFrames(SceneRenderer renderer, Stream stream, bool raw)
    {
        Y4mWriter writer = new(stream, renderer.Scene.FrameRate);
        for (long index = 0; index < renderer.Scene.Frames; index++)
        {
            FrameView frame = renderer.Render(index);
            if (!raw)
                writer.Write(frame);
            for (int plane = 0; raw && plane < frame.Format.PlaneCount(); plane++)
                stream.Write(frame[plane].Bytes);
        }
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.PathOf(output)!;
        string[] chosen = parsed.GetValue(names) ?? [];
        if (parsed.GetValue(format) == "clips")
        {
            WriteClips(parsed, chosen.Length > 0 ? chosen.Distinct() : SceneCatalog.Kinds, path);
            return CommandLine.Done;
        }

        if (chosen is not [string name])
            throw new UsageException("Name one scene, such as entry-shake+foliage. See 'qmod generate --help'.");
        if (path == "-" && !Console.IsOutputRedirected)
            throw new UsageException("Standard output is a terminal. Pipe it to a program, or give --out a file.");
        SceneRenderer renderer = new(Describe(parsed, name));
        bool raw = parsed.GetValue(format) == "raw";
        using (Stream stream = path == "-" ? OpenStandardOutput() : (raw ? OutputFile.RawVideo : OutputFile.Y4m).Create(path))
            WriteFrames(renderer, stream, raw);
        if (path != "-")
            Announce(parsed, name, renderer);
        return CommandLine.Done;
    }

    private void WriteClips(ParseResult parsed, IEnumerable<string> chosen, string folder)
    {
        (string Name, Scene Scene)[] scenes = [.. chosen.Select(name => (name, Describe(parsed, name)))];
        if (folder == "-" || (scenes[0].Scene.Width | scenes[0].Scene.Height) % 2 != 0)
            throw new UsageException("Clips need a folder for --out, and an even width and height.");
        using ClipWriter writer = new(folder, scenes.Select(scene => scene.Name));
        foreach ((string name, Scene scene) in scenes)
        {
            SceneRenderer renderer = new(scene);
            writer.Add(name, renderer);
            Announce(parsed, name, renderer);
        }
    }

    private Scene Describe(ParseResult parsed, string name)
    {
        int across = parsed.InRange(width, Scene.MinimumSide, Scene.MaximumSide) ?? 320;
        double frameRate = parsed.InRange(rate, AnalysisOptions.SlowestRate, AnalysisOptions.FastestRate) ?? 30;
        try
        {
            return SceneCatalog.Create(name, parsed.GetValue(seed), parsed.InRange(start, 0, LongestSeconds) ?? 2) with
            {
                Width = across,
                Height = parsed.InRange(height, Scene.MinimumSide, Scene.MaximumSide)
                    ?? Math.Max(Scene.MinimumSide, across * 3 / 8 * 2),
                FrameRate = frameRate,
                Frames = Math.Max(1, (long)Math.Round((parsed.InRange(seconds, 0, LongestSeconds) ?? 4) * frameRate)),
            };
        }
        catch (FormatException error)
        {
            throw new UsageException(error.Message);
        }
    }

    private void Announce(ParseResult parsed, string name, SceneRenderer renderer)
    {
        string change = renderer.ChangeFrame is { } frame ? $"an object moves from frame {frame}" : "no object";
        string fields = JsonLine.Of("scene", line =>
        {
            line.WriteString("name", name);
            line.WriteNumber("frames", renderer.Scene.Frames);
            line.WriteRounded("change_frame", renderer.ChangeFrame);
        });
        parsed.InvocationConfiguration.Output.WriteLine(
            parsed.GetValue(json) ? fields : $"{name}: {renderer.Scene.Frames} frames, {change}.");
    }
}
