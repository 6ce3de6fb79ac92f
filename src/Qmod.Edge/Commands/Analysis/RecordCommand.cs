using System.CommandLine;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod record</c>: the camera's plain frames, from the service if it runs and from the camera if not.</summary>
internal static class RecordCommand
{
    private const double UsualSeconds = 60, LongestSeconds = 86_400;

    /// <summary>What is left free on any disk, beyond what the service wants on its own.</summary>
    private const long SpareBytes = 50_000_000;

    public static Command Create()
    {
        Argument<string> file = new("FILE") { Description = "A new .mkv or .mp4 file, or - for Matroska on standard output." };
        Option<double?> seconds = new("--seconds")
        {
            Description = $"How long to record; Ctrl+C ends it early. Default: {UsualSeconds}.",
            HelpName = "S",
        };
        Option<bool> lossless = new("--lossless") { Description = "Compress without loss. The file is at least twice as large." };
        Command command = new("record", "Record the camera's plain frames, for calibrate, detect or a bug report.")
        {
            file, seconds, lossless,
        };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            TimeSpan length = TimeSpan.FromSeconds(parsed.InRange(seconds, 0.1, LongestSeconds) ?? UsualSeconds);
            string? path = Check(parsed.GetRequiredValue(file));
            ControlClient service = locator.Client(parsed);
            CameraRecorder recorder = new(VideoEncoder.Find("ffmpeg"), path, parsed.GetValue(lossless))
            {
                LeastFreeBytes = path is null ? 0 : SpareBytes + WantedByService(path, () => locator.InForce(parsed)),
            };
            using StopSignals stop = new(alsoHangUp: true);
            using Camera camera =
                service.IsServiceRunning ? new ServiceCamera(service) : Camera.Open(locator.Configuration(parsed).Camera);
            recorder.Record(camera, length, parsed.InvocationConfiguration.Error, stop.Token);
        });
        return command.WithExamples(
            "qmod record view.mp4", "qmod record windy.mkv --seconds 1800 && qmod calibrate windy.mkv",
            "ssh pi qmod record - > view.mkv");
    }

    /// <returns>Null for standard output.</returns>
    private static string? Check(string path)
    {
        if (path == "-")
        {
            return Console.IsOutputRedirected
                ? null
                : throw new UsageException("A video would garble the terminal. Redirect it to a file.");
        }

        if (Path.GetExtension(path).ToLowerInvariant() is not (".mkv" or ".mp4"))
            throw new UsageException($"The name '{path}' must end in .mkv or .mp4.");
        if (Path.Exists(path))
            throw new UsageException($"{path} exists already. Remove it, or choose another name.");
        return Directory.Exists(CameraRecorder.FolderOf(path))
            ? path
            : throw new CommandFailedException($"The folder for {path} does not exist. Make it first.");
    }

    /// <summary>With less than this free on the events' disk, the service would remove visits to make room.</summary>
    private static long WantedByService(string path, Func<ServiceConfiguration> load)
    {
        StorageSettings storage;
        try
        {
            storage = load().Storage;
        }
        catch (ConfigurationException)
        {
            storage = new StorageSettings();
        }

        bool isSameDisk = FileIdentity.Of(storage.Directory)?.Device == FileIdentity.Of(CameraRecorder.FolderOf(path))?.Device;
        return isSameDisk ? storage.MinimumFreeBytes : 0;
    }
}
