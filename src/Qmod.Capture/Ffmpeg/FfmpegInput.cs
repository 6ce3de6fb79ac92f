namespace Qmod.Capture;

/// <summary>What ffmpeg is to read, and how it is told.</summary>
/// <param name="Name">The input, as messages may print it.</param>
/// <param name="Protocols">All that it may open, so that a playlist cannot lead elsewhere.</param>
internal sealed record FfmpegInput(string Name, string Location, string Protocols)
{
    public string Program { get; init; } = "ffmpeg";

    /// <summary>Options of the protocol or the container that must not be lost.</summary>
    public IReadOnlyList<(string Name, string Value)> Options { get; init; } = [];

    /// <summary>Options that only make it start sooner.</summary>
    public IReadOnlyList<(string Name, string Value)> Hints { get; init; } = [];

    /// <summary>Options for what the location may lead to. Only a script may have options that go unused.</summary>
    public IReadOnlyList<(string Name, string Value)> OnwardOptions { get; init; } = [];

    public string? Filter { get; init; }

    /// <summary>Every user can read a command line, so such a location goes through standard input where it can.</summary>
    public bool IsSecret { get; init; }

    /// <summary>Where it cannot, this gives a location that leads there and is no secret.</summary>
    public Func<string, string>? Disguise { get; init; }

    // Y4M has no times and no word of damage, so both come from the log. It has them in order only if one thread decodes.
    // The frames are then renumbered, lest the muxer balk at equal stamps.
    public ChildCommand Command(FfmpegAbilities abilities) => Command(
        abilities,
        ["-loglevel", "repeat+level+debug", "-debug_ts", "-max_error_rate", "1"],
        [
            "-map", "0:V:0", "-vf", $"{(Filter is null ? "" : Filter + ",")}settb=AVTB,setpts=N/TB",
            abilities.FpsMode ? "-fps_mode" : "-vsync", "passthrough",
            "-pix_fmt", "yuv420p", "-flush_packets", "1", "-f", "yuv4mpegpipe", "pipe:1",
        ]);

    /// <summary>For an output of the caller's own, with only errors logged.</summary>
    public ChildCommand CopyCommand(FfmpegAbilities abilities, string[] output) =>
        Command(abilities, ["-loglevel", "repeat+level+error"], output);

    // The generated text would show the password.
    public override string ToString() => Name;

    private static IEnumerable<string> AsArguments(IEnumerable<(string Name, string Value)> options) =>
        options.SelectMany(option => new[] { $"-{option.Name}", option.Value });

    private static string Quote(string text) => $"'{text.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private ChildCommand Command(FfmpegAbilities abilities, string[] logging, string[] output)
    {
        bool isScripted = IsSecret && (abilities.ScriptOptions || Options.Count == 0);
        string[] input = isScripted
            ? ["-protocol_whitelist", $"pipe,{Protocols}", "-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", "pipe:0"]
            : ["-protocol_whitelist", Protocols, .. AsArguments(Options), "-i", IsSecret ? Disguise!(Location) : Location];
        string[] arguments =
        [
            "-nostdin", "-hide_banner", "-nostats", .. logging, "-threads", "1",
            "-max_pixels", $"{Vision.FrameLimits.MaximumPixels}", .. AsArguments(Hints), .. input, .. output,
        ];
        return new ChildCommand(Program, arguments, "run: sudo apt install ffmpeg")
        {
            Input = isScripted ? Script(abilities.ScriptOptions ? [.. Options, .. OnwardOptions, .. Hints] : []) : "",
        };
    }

    private string Script(IEnumerable<(string Name, string Value)> options) =>
        $"file {Quote(Location)}\n" + string.Concat(options.Select(option => $"option {option.Name} {Quote(option.Value)}\n"));
}

/// <summary>What the installed ffmpeg is taken to have, until it complains.</summary>
/// <param name="FpsMode">The option <c>-fps_mode</c>, since 5.1.</param>
/// <param name="ScriptOptions">Options in a concat script, since 5.0.</param>
internal sealed record FfmpegAbilities(bool FpsMode = true, bool ScriptOptions = true);
