using System.CommandLine;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod calibrate</c>: the threshold that gives a wanted false-alarm rate in one place.</summary>
internal sealed class CalibrateCommand
{
    private static readonly TimeSpan ShortestFootage = TimeSpan.FromSeconds(1);

    private readonly Argument<string[]> inputs = new("INPUT")
    {
        Description = "Recordings with no moving objects, in any form that qmod detect reads. With none, "
            + "the configured camera is watched.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> rate = new("--rate")
    {
        Description = "The wanted false alarms per minute, hour, day, week, month or year.",
        HelpName = "N/UNIT",
        DefaultValueFactory = _ => "1/day",
    };

    private readonly Option<double?> seconds = new("--seconds")
    {
        Description = "How long to watch each source; Ctrl+C ends it early. Default: 600 for the camera, and all of a recording.",
        HelpName = "S",
    };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly RecordingInput files = new();
    private readonly DetectorOptions detector = new();

    public static Command Create()
    {
        CalibrateCommand self = new();
        Command command = new(
            "calibrate", "Recommend a sensitivity for a wanted false-alarm rate, from a view with no moving objects.")
        {
            self.inputs, self.rate, self.seconds, self.json, self.files.Rate,
        };
        self.detector.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "qmod calibrate windy-day.mp4 night.mp4 --rate 1/week",
            "sudo qmod record empty.mkv --seconds 1800 && qmod calibrate empty.mkv",
            "sudo systemctl stop qmod && sudo qmod calibrate --seconds 3600");
    }

    private int Run(ParseResult parsed)
    {
        TimeSpan interval = AlarmRate.ParseInterval(parsed.GetRequiredValue(rate));
        double? limit = parsed.InRange(seconds, ShortestFootage.TotalSeconds, 1e7);
        string[] recordings = parsed.GetValue(inputs) ?? [];
        ServiceConfiguration? live = recordings.Length > 0
            ? null
            : StateDirectory.LoadForCamera(parsed.GetValue(detector.Config));
        ServiceConfiguration configuration = live ?? detector.Load(parsed);
        DetectorSettings settings = detector.Override(configuration.Detection, parsed);
        Calibrator calibrator = new(settings);
        using StopSignals stop = new();

        void Watch(IFrameSource source, string name, double? length, double? expected)
        {
            using ProgressLine progress = ProgressLine.On(parsed.InvocationConfiguration.Error, "seconds", (long?)expected);
            TimeSpan end = length is { } some ? TimeSpan.FromSeconds(some) : TimeSpan.MaxValue;
            calibrator.Watch(source, name, end, watched => progress.Show((long)watched.TotalSeconds), stop.Token);
        }

        TextWriter error = parsed.InvocationConfiguration.Error;
        RecordingOptions reading = files.Options(configuration.Camera, parsed);
        FoundRecording[] found = [.. recordings.SelectMany(input => files.Find([input], parsed).Recordings)];
        foreach (FoundRecording input in found.TakeWhile(_ => !stop.Token.IsCancellationRequested))
        {
            using Recording recording = RecordingInput.Open(input, reading, error.WriteLine, stop.Token);
            Watch(recording, input.Path, limit, limit ?? recording.FrameCount / recording.FramesPerSecond);
        }

        if (live is not null)
        {
            limit ??= 600;
            using Camera camera = Camera.Open(live.Camera);
            error.WriteLine(
                Text.OneLine($"Watching {camera.Name} for {limit} seconds. Keep people, animals and vehicles out of view."));
            try
            {
                Watch(camera, camera.Name, limit, limit);
            }
            catch (CaptureException lost) when (calibrator.Log.Duration >= ShortestFootage)
            {
                error.WriteLine(
                    Text.OneLine($"The camera failed, so the result rests on what it gave until then. {lost.Message}"));
            }
        }

        if (calibrator.Log.Duration < ShortestFootage)
        {
            throw new CommandFailedException(
                "There is under a second of usable footage. Give some minutes from a camera that is not covered or frozen.");
        }

        new CalibrationPrinter(calibrator, settings, interval)
            .Write(parsed.InvocationConfiguration.Output, parsed.GetValue(json));
        return CommandLine.Done;
    }
}
