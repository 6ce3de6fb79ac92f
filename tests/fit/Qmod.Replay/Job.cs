using System.Text.Json;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Replay;

/// <param name="Truth">Masks at the video's size, if the alarms' masks are to be scored.</param>
/// <param name="Output">The start of the names of the files to write.</param>
internal sealed record Job(string Video, int Plays, string? Truth, string Cells, string Parameters, string Output)
{
    public void Run()
    {
        using FeatureDump dump = new(Cells, Output);
        FittedParameters parameters = FittedParameters.Parse(File.ReadAllBytes(Parameters));
        Detector Create(int width, int height) =>
            new(width, height, new DetectorSettings(), parameters, takesShortcuts: false);
        SceneRun run = new(Create) { AfterFrame = dump.Add };
        using RepeatedSource video = new(() => Recording.Open(Video), Plays);
        run.Watch(video, Truth, CancellationToken.None);
        File.WriteAllText(Output + ".json", JsonSerializer.Serialize(new { run.Alarms }, JsonSerializerOptions.Web));
    }
}
