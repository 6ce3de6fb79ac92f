using System.CommandLine;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod eval</c>: every event of labelled scenes judged, or the paper's experiment on labelled clips.</summary>
internal sealed class EvalCommand
{
    private readonly Argument<string> input = new("DIR")
    {
        Description = "A folder of scenes with labels.json, one with clips.tsv, or one in the CDnet layout.",
    };

    private readonly Option<string?> output = new("--out")
    {
        Description = "The folder for eval.json and, for clips, eval.svg. Default: NAME-qmod here, after the input's name.",
        HelpName = "DIR",
    };

    private readonly Option<string?> modes = new("--modes")
    {
        Description = "For clips, the modes to compare, with commas between. Default: fast,exhaustive,baseline,paper.",
        HelpName = "LIST",
    };

    private readonly Option<double?> deadline = new("--deadline")
    {
        Description = "For clips, an object not found within this many seconds is missed. Default: 1.5.",
        HelpName = "S",
    };

    private readonly Option<string?> only = new("--only")
    {
        Description = "Use only scenes or clips whose name contains this.",
        HelpName = "TEXT",
    };

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly DetectorOptions detector = new();

    public static Command Create()
    {
        EvalCommand self = new();
        Command command = new("eval", "Measure false alarms, misses and delay on labelled recordings.")
        {
            self.input, self.output, self.json, self.modes, self.deadline, self.only,
        };
        self.detector.AddTo(command, withMode: false);
        command.SetAction(self.Run);
        return command.WithExamples(
            "qmod eval scenes --config qmod.toml", "qmod eval clips",
            "qmod eval dataset/cameraJitter --modes fast,baseline --out results");
    }

    private int Run(ParseResult parsed)
    {
        DetectorSettings settings = detector.Read(parsed);
        string[] scenes = LabelledScene.FoldersIn(parsed.GetRequiredValue(input));
        if (scenes.Length > 0)
            JudgeScenes(parsed, settings, scenes);
        else
            SweepClips(parsed, settings);
        return CommandLine.Done;
    }

    private string CreateOutput(ParseResult parsed)
    {
        string folder = parsed.PathOf(output) ?? AnalysisOptions.DefaultOutput(parsed.GetRequiredValue(input));
        Directory.CreateDirectory(folder);
        OutputFile.Scores.Check(SpecialFiles.Refuse(Path.Combine(folder, "eval.json")));
        OutputFile.Plot.Check(SpecialFiles.Refuse(Path.Combine(folder, "eval.svg")));
        return folder;
    }

    private void JudgeScenes(ParseResult parsed, DetectorSettings settings, string[] folders)
    {
        if (parsed.GetValue(modes) is not null || parsed.GetValue(deadline) is not null)
            throw new UsageException("--modes and --deadline are for clips. For scenes, set detection.mode and give --config.");
        string wanted = parsed.GetValue(only) ?? "";
        LabelledScene[] scenes =
        [
            .. folders.Where(path => Path.GetFileName(path).Contains(wanted, StringComparison.Ordinal))
                .Select(LabelledScene.Read),
        ];
        if (scenes.Length == 0)
            throw new InvalidDataException($"{parsed.GetRequiredValue(input)}: has no scene whose name contains '{wanted}'.");
        string jsonPath = Path.Combine(CreateOutput(parsed), "eval.json");

        List<SceneScore> scores = [];
        using (StopSignals stop = new())
        using (ProgressLine progress = ProgressLine.On(parsed.InvocationConfiguration.Error, "scenes", scenes.Length))
        {
            foreach (LabelledScene scene in scenes)
            {
                scores.Add(SceneScore.Measure(scene, settings, stop.Token));
                progress.Show(scores.Count);
            }
        }

        SceneTotals totals = new(scores);
        string document = SceneEvalPrinter.ToJson(totals, settings);
        TextWriter terminal = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(json))
            terminal.WriteLine(document);
        else
            SceneEvalPrinter.Write(terminal, totals);
        OutputFile.Scores.Write(jsonPath, document + "\n");
        if (!parsed.GetValue(json))
            terminal.WriteLine(Text.OneLine($"Wrote {jsonPath}."));
    }

    private void SweepClips(ParseResult parsed, DetectorSettings settings)
    {
        DetectionMode[] chosen = parsed.GetValue(modes) is { } list
            ? [.. list.Split(',', StringSplitOptions.TrimEntries).Select(DetectorOptions.ParseMode).Distinct()]
            : Enum.GetValues<DetectionMode>();
        TimeSpan limit = TimeSpan.FromSeconds(parsed.InRange(deadline, 0.1, 3600) ?? 1.5);
        IReadOnlyList<Clip> clips = Clip.FindAll(parsed.GetRequiredValue(input), parsed.GetValue(only) ?? "");
        string folder = CreateOutput(parsed);

        List<ClipTrial> trials = [];
        using (StopSignals stop = new())
        using (ProgressLine progress = ProgressLine.On(parsed.InvocationConfiguration.Error, "clips", clips.Count))
        {
            foreach ((int index, Clip clip) in clips.Index())
            {
                trials.AddRange(TrialRunner.Run(clip, settings, chosen, limit, stop.Token));
                progress.Show(index + 1);
            }
        }

        SweepResult result = new(trials);
        string document = EvalJson.Of(result, settings, limit);
        string jsonPath = Path.Combine(folder, "eval.json"), plotPath = Path.Combine(folder, "eval.svg");
        TextWriter terminal = parsed.InvocationConfiguration.Output;
        if (parsed.GetValue(json))
            terminal.WriteLine(document);
        else
            EvalTables.Write(terminal, result, settings);
        OutputFile.Scores.Write(jsonPath, document + "\n");
        OutputFile.Plot.Write(plotPath, result.ToSvg());
        if (!parsed.GetValue(json))
            terminal.WriteLine(Text.OneLine($"Wrote {jsonPath} and {plotPath}."));
    }
}
