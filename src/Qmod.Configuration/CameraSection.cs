using System.Globalization;
using Qmod.Capture;

namespace Qmod.Configuration;

internal static class CameraSection
{
    public const int LongestSource = 4000;

    private const int MostEntries = 64;

    /// <param name="needsSource">For a further camera, which would race the main one for the first that is found.</param>
    public static CameraSettings Read(Section camera, int workingWidth, bool needsSource)
    {
        CameraSettings defaults = new();
        string? source = camera.String("source")?.Trim(), caFile = camera.ExistingFile("ca_file");
        CameraSettings settings = new()
        {
            Source = source is null ? defaults.Source : CameraSettings.ResolveSource(source, camera.Folder),
            Backend = camera.Choice<CameraBackend>("backend") ?? defaults.Backend,
            Format = camera.Choice<CameraFormat>("format") ?? defaults.Format,
            Width = camera.Integer("width", 16, 8192),
            Height = camera.Integer("height", 16, 8192),
            FramesPerSecond = camera.Number("fps", 0.1, 240),
            Orientation = new Orientation(ReadQuarterTurns(camera), camera.Choice<Flip>("flip") ?? Flip.None),
            View = camera.Choice<CameraView>("view") ?? defaults.View,
            Controls = ReadControls(camera),
            Arguments = ReadArguments(camera),
            Transport = camera.Choice<RtspTransport>("rtsp_transport") ?? defaults.Transport,
            VerifiesCertificate = camera.Boolean("tls_verify") ?? caFile is not null,
            CaFile = caFile,
            Fingerprints = ReadFingerprints(camera),
            KeepsDamagedFrames = camera.Boolean("keep_damaged") ?? defaults.KeepsDamagedFrames,
            StallTimeout = camera.Seconds("stall_timeout", 0.1, 3600) ?? defaults.StallTimeout,
            StartTimeout = camera.Seconds("start_timeout", 0.1, 3600) ?? defaults.StartTimeout,
            MinimumWidth = workingWidth,
        };
        if (settings.Source.Length > LongestSource)
            camera.Reject("source", $"must be at most {LongestSource} characters.");
        else if (needsSource && settings.Source.Equals(defaults.Source, StringComparison.OrdinalIgnoreCase))
            camera.Reject("source", "must say which camera this is, such as by a URL or its link in /dev/v4l/by-id.");
        else if (settings.SourceProblem is { } problem)
            camera.Reject("source", $"{problem}.");
        else if (settings.MisplacedSetting is var (key, misplaced))
            camera.Reject(key, $"{misplaced}.");
        if (settings.BackendProblem is { } missing)
            camera.Reject("backend", $"cannot be used: {missing}.");
        if (caFile is not null && !settings.VerifiesCertificate)
            camera.Reject("tls_verify", "is false, so ca_file would not be used. Remove one of them.");
        return settings;
    }

    private static int ReadQuarterTurns(Section camera)
    {
        double? degrees = camera.Value("rotate") is { } value ? Section.AsNumber(value) : 0;
        if (degrees is 0 or 90 or 180 or 270 or -90)
            return (int)degrees / 90 & 3;
        camera.Reject("rotate", "must be 0, 90, 180 or 270, in degrees clockwise and without quotes.");
        return 0;
    }

    private static string[] ReadFingerprints(Section camera)
    {
        const int Digits = 64;
        string[] fingerprints = [.. (camera.OneOrMoreStrings("tls_fingerprint") ?? [])
            .Select(text => text.Trim().Replace(":", "", StringComparison.Ordinal).ToLowerInvariant())];
        if (!fingerprints.All(text => text.Length == Digits && text.All(char.IsAsciiHexDigit)))
            camera.Reject("tls_fingerprint", $"must be {Digits} hexadecimal digits. Copy them from the fault in 'qmod status'.");
        return fingerprints;
    }

    private static IReadOnlyList<string> ReadArguments(Section camera)
    {
        IReadOnlyList<string> arguments = camera.Strings("arguments") ?? [];
        if (arguments.Count > MostEntries)
            camera.Reject("arguments", $"must have at most {MostEntries} items.");

        // People copy "--awb daylight" from a command line as one item.
        return [.. arguments.Select(argument => argument.Trim()).SelectMany(argument =>
            argument.StartsWith("--", StringComparison.Ordinal)
                && argument.Split(' ', 2, StringSplitOptions.TrimEntries) is [_, _] pair
                && !pair[0].Contains('=') ? pair : [argument])];
    }

    /// <summary>Only the camera knows its controls, so the names are checked when it is opened.</summary>
    private static List<KeyValuePair<string, string>> ReadControls(Section camera)
    {
        object? value = camera.Value("controls");
        if (value is not (null or TomlNodeTable { Count: <= MostEntries }))
            camera.Reject("controls", $"must be a section, [camera.controls], of at most {MostEntries} lines such as gain = 4.");
        List<KeyValuePair<string, string>> controls = [];
        foreach ((string name, TomlNode node) in value as TomlNodeTable ?? [])
        {
            string? text = node.Value switch
            {
                long number => number.ToString(CultureInfo.InvariantCulture),
                bool flag => flag ? "1" : "0",
                _ => node.Value as string,
            };
            if (text is null)
                camera.Reject("controls", $"gives {name} a value that is not a whole number, true, false or a choice in quotes.");
            controls.Add(new(name, text ?? ""));
        }

        return [.. controls.OrderBy(control => control.Key, StringComparer.Ordinal)];
    }
}
