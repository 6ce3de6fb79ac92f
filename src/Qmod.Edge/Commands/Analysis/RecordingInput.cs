using System.CommandLine;
using Qmod.Capture;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>Opens a command's recordings as the live service would see them: upright, and without damaged frames.</summary>
internal sealed class RecordingInput
{
    public Option<double?> Rate { get; } = new("--fps")
    {
        Description = "Frames a second, in place of the input's own times. "
            + $"Default for a folder of pictures or a raw stream: {Recording.DefaultFolderRate}.",
        HelpName = "N",
    };

    public Recording Open(string input, CameraSettings camera, ParseResult parsed, CancellationToken cancellation)
    {
        RecordingOptions options = new()
        {
            ForcedRate = parsed.InRange(Rate, AnalysisOptions.SlowestRate, AnalysisOptions.FastestRate),
            DropsDamagedFrames = !camera.KeepsDamagedFrames,
            Orientation = camera.Orientation,
        };
        Recording recording = Recording.Open(input, options, cancellation);
        if (recording.IsRateAssumed && !Directory.Exists(input))
        {
            parsed.InvocationConfiguration.Error.WriteLine(Text.OneLine(
                $"warning: {input} has no usable frame rate, so {recording.FramesPerSecond} is assumed. "
                + "Give the true one with --fps."));
        }

        return recording;
    }
}
