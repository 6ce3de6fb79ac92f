using System.Text.Json;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;

namespace Qmod.Replay;

/// <summary>One example to play. Its alarms are always written.</summary>
/// <param name="Cells">Its labels, if its features are to be written.</param>
/// <param name="Source">The folder that it was filmed in, if it is to be scored as <c>qmod eval</c> would.</param>
/// <param name="Output">The start of the names of the files to write.</param>
internal sealed record Job(string Video, string Parameters, string? Cells, string? Source, string Output)
{
    public void Run(FittedParameters parameters, Labels labels)
    {
        using FeatureDump? dump = Cells is null ? null : new(Cells, labels, Output);
        LabelledScene? scene =
            Source is not null && LabelledScene.FoldersIn(Source).Length > 0 ? LabelledScene.Read(Source) : null;
        string truth = Path.Combine(Source ?? "", ClipTable.TruthName);
        SceneRun run = new((width, height) => new Detector(width, height, new DetectorSettings(), parameters))
        {
            AfterFrame = dump is null ? null : dump.Add,
        };
        using RepeatedSource video = new(() => Recording.Open(Video), scene?.Plays ?? 1);
        run.Watch(video, File.Exists(truth) ? truth : null, CancellationToken.None);
        SceneScore? score = scene is null ? null : SceneScore.Judge(scene, run.Alarms, run.Frames);
        File.WriteAllText(Output + ".json", JsonSerializer.Serialize(new { run.Alarms, score }, JsonSerializerOptions.Web));
    }
}
