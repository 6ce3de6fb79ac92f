using System.CommandLine;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>The options with which the commands that read recordings choose the detector's settings.</summary>
internal sealed class DetectorOptions
{
    private readonly Option<int?> threads = new("--threads")
    {
        Description = "Threads that share each frame's work. Results do not depend on it.",
        HelpName = "N",
    };

    private readonly Option<string?> mode = new("--mode")
    {
        Description = "fast (the paper's Algorithm 3), exhaustive (Algorithm 2), baseline (F alone) or paper (nothing fitted).",
        HelpName = "MODE",
    };

    public Option<string?> Config { get; } = new("--config")
    {
        Description = "Take the detection settings, zones and ignore areas from this file, in place of the defaults.",
        HelpName = "FILE",
    };

    public static DetectionMode ParseMode(string word)
    {
        DetectionMode[] modes = Enum.GetValues<DetectionMode>();
        return modes.Where(known => known.Key() == word).Cast<DetectionMode?>().FirstOrDefault()
            ?? throw new UsageException(
                $"'{word}' is not a mode. Choose from: {string.Join(", ", modes.Select(ModeNames.Key))}.");
    }

    public void AddTo(Command command, bool withMode = true)
    {
        command.Options.Add(Config);
        command.Options.Add(threads);
        if (withMode)
            command.Options.Add(mode);
    }

    /// <summary>
    /// An installed configuration is used only when it is named, so that a recording gives the same result anywhere.
    /// </summary>
    public ServiceConfiguration Load(ParseResult parsed) =>
        parsed.GetValue(Config) is { } path ? ConfigurationLoader.Load(path) : new ServiceConfiguration();

    public DetectorSettings Read(ParseResult parsed) => Override(Load(parsed).Detection, parsed);

    public DetectorSettings Override(DetectorSettings settings, ParseResult parsed) => settings with
    {
        Threads = parsed.InRange(threads, 1, DetectorSettings.MaximumThreads) ?? settings.Threads,
        Mode = parsed.GetValue(mode) is { } word ? ParseMode(word) : settings.Mode,
    };
}
