using System.CommandLine;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Imaging;
using Qmod.Service;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

internal static class SnapshotCommand
{
    public static Command Create()
    {
        Argument<string?> file = new("FILE")
        {
            Description = "A .jpg or .png file to write, or - for JPEG on standard output. Without it, draws in the terminal.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<int?> columns = new("--columns")
        {
            Description = "The drawing's width. Default: what fits the terminal.",
            HelpName = "N",
        };
        Command command = new("snapshot", "Show the picture, with zones in green, ignored areas in blue and objects in red.")
        {
            file,
            columns,
        };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            string? path = parsed.GetValue(file);
            bool? png = path is null ? null : IsPng(path);
            if (parsed.GetValue(columns) is < 8 or > 1000)
                throw new UsageException("--columns must be from 8 to 1000.");
            ControlClient client = locator.Client(parsed);
            if (path is not (null or "-"))
                KindOf(png!.Value).Check(path, InputsOf(() => locator.Configuration(parsed)));
            FrameBuffer picture = client.IsServiceRunning ? client.TakeSnapshot() : TakeFromCamera(locator.Configuration(parsed));
            if (png is null)
                TerminalPicture.Draw(picture.View, parsed.GetValue(columns), parsed.InvocationConfiguration.Output);
            else
                Save(picture, path!, png.Value);
        });
        return command.WithExamples("qmod snapshot", "qmod snapshot view.png", "ssh pi qmod snapshot - > view.jpg");
    }

    private static bool IsPng(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".png" => true,
        ".jpg" or ".jpeg" => false,
        _ when path == "-" && Console.IsOutputRedirected => false,
        _ when path == "-" =>
            throw new UsageException("A JPEG would garble the terminal. Redirect it to a file, or leave out the -."),
        _ => throw new UsageException($"The name '{path}' must end in .jpg or .png."),
    };

    private static OutputFile KindOf(bool png) => png ? OutputFile.Png : OutputFile.Jpeg;

    private static string?[] InputsOf(Func<ServiceConfiguration> load)
    {
        try
        {
            ServiceConfiguration configuration = load();
            return [configuration.IgnoreMaskFile, configuration.Camera.Source];
        }
        catch (ConfigurationException)
        {
            // The running service can still give a picture while the file is half edited.
            return [];
        }
    }

    private static FrameBuffer TakeFromCamera(ServiceConfiguration configuration)
    {
        // A camera's first frames are dark or tinted, until its exposure has settled.
        TimeSpan settling = TimeSpan.FromSeconds(1);
        using Camera camera = Camera.Open(configuration.Camera);
        TimeSpan? first = null;
        FrameView frame;
        while (camera.TryRead(out frame, out TimeSpan time, CancellationToken.None) && time - (first ??= time) < settling)
        {
        }

        FrameBuffer picture = new();
        picture.CopyFrom(new Snapshot(frame, configuration.Detection).DrawOn(new RgbImage()).View);
        return picture;
    }

    private static void Save(FrameBuffer picture, string path, bool png)
    {
        using Stream stream = new BufferedStream(path == "-" ? Console.OpenStandardOutput() : KindOf(png).Create(path));
        if (png)
            Png.Write(stream, picture.View);
        else
            Jpeg.Write(stream, picture.View);
    }
}
