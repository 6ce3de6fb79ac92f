using System.CommandLine;
using Qmod.Capture;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>Finds a command's recordings, and opens them as the service would see them: upright and undamaged.</summary>
internal sealed class RecordingInput
{
    public Option<double?> Rate { get; } = new("--fps")
    {
        Description = "Frames a second, in place of the input's own times. "
            + $"Default for pictures without times or a raw stream: {Recording.DefaultFolderRate}.",
        HelpName = "N",
    };

    /// <summary>Says on standard error what it leaves out.</summary>
    public RecordingSearch Find(string[] inputs, ParseResult parsed)
    {
        foreach (string input in inputs.Where(input => input != "-" && !Path.Exists(input)))
        {
            if (input.Length == 0)
                throw new UsageException("INPUT is empty; give a video, a Y4M file, or a folder of videos or pictures.");

            // The parser takes whatever it does not know for one more input.
            if (input.StartsWith('-'))
                throw new UsageException(CommandLine.DescribeMisuse(parsed, input));
        }

        RecordingSearch search = new(inputs, usesPhotoTimes: ForcedRate(parsed) is null);
        if (search.Recordings.Count == 0)
        {
            throw new CommandFailedException($"{string.Join(", ", inputs)}: holds no videos, and no pictures that follow one "
                + $"another. {string.Concat(search.LeftOut.Select(files => $"{files}. "))}Give the folder that has them.");
        }

        foreach (LeftOut files in search.LeftOut)
            parsed.InvocationConfiguration.Error.WriteLine(Text.OneLine($"note: {files}."));
        return search;
    }

    public RecordingOptions Options(CameraSettings camera, ParseResult parsed) => new()
    {
        ForcedRate = ForcedRate(parsed),
        DropsDamagedFrames = !camera.KeepsDamagedFrames,
        Orientation = camera.Orientation,
    };

    public static Recording Open(
        FoundRecording found, RecordingOptions options, Action<string> warn, CancellationToken cancellation)
    {
        Recording recording = found.Open(options, cancellation);
        if (recording.IsRateAssumed && !found.IsPictures)
        {
            warn(Text.OneLine($"warning: {found.Path} has no usable frame rate, so {recording.FramesPerSecond} is assumed. "
                + "Give the true one with --fps."));
        }

        return recording;
    }

    private double? ForcedRate(ParseResult parsed) =>
        parsed.InRange(Rate, AnalysisOptions.SlowestRate, AnalysisOptions.FastestRate);
}
