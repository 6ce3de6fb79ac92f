using System.Text.Json;
using Qmod.Storage;

namespace Qmod.Evaluation;

/// <summary>Frames from <paramref name="First"/> to <paramref name="Last"/>, both included.</summary>
public readonly record struct Stretch(long First, long Last)
{
    public bool Contains(long frame) => frame >= First && frame <= Last;
}

/// <summary>A recording whose every event can be judged: a folder with a video, labels, and perhaps masks.</summary>
/// <param name="Free">Where nothing moves that should raise an alarm.</param>
/// <param name="Pasted">A visit that was added to the footage, which is counted apart from real ones.</param>
/// <param name="IsBusy">Something moves throughout.</param>
/// <param name="Plays">How many times in a row the video is played.</param>
public sealed record LabelledScene(
    string Folder, double FramesPerSecond, IReadOnlyList<Stretch> Free, IReadOnlyList<Stretch> Visits, Stretch? Pasted,
    bool IsBusy, int Plays)
{
    public const string FileName = "labels.json";

    private const long LargestLabels = 1 << 20;
    private const int MostPlays = 1000;

    public string Name => Path.GetFileName(Folder);

    public string Video => Path.Combine(Folder, ClipTable.VideoName);

    public string Truth => Path.Combine(Folder, ClipTable.TruthName);

    /// <summary>The folder itself if it is a scene, or else the scenes directly in it.</summary>
    public static string[] FoldersIn(string folder)
    {
        static bool IsScene(string path) => File.Exists(Path.Combine(path, FileName));
        return !Directory.Exists(folder) || File.Exists(Path.Combine(folder, ClipTable.FileName)) ? []
            : IsScene(folder) ? [Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))]
            : [.. Directory.GetDirectories(folder).Where(IsScene).Order(StringComparer.Ordinal)];
    }

    /// <exception cref="InvalidDataException">The message names the file, the fault and the remedy.</exception>
    public static LabelledScene Read(string folder)
    {
        string path = SpecialFiles.Refuse(Path.Combine(folder, FileName));
        JsonElement labels = Parse(path);
        JsonElement? Find(string key) =>
            labels.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;
        InvalidDataException Wrong(string key, string remedy) => new($"{path}: '{key}' must be {remedy}.");

        Stretch ReadStretch(JsonElement pair, string key) =>
            pair.ValueKind == JsonValueKind.Array && pair.GetArrayLength() == 2
            && Whole(pair[0]) is >= 0 and long first && Whole(pair[1]) is long last && last >= first
                ? new Stretch(first, last)
                : throw Wrong(key, "made of [first, last] frames, counted from 0 and in that order");

        Stretch[] ReadStretches(string key) => Find(key) switch
        {
            null => [],
            { ValueKind: JsonValueKind.Array } list => [.. list.EnumerateArray().Select(pair => ReadStretch(pair, key))],
            _ => throw Wrong(key, "a list such as [[0, 99], [250, 300]]"),
        };

        LabelledScene scene = new(
            folder,
            Find("fps") is { ValueKind: JsonValueKind.Number } fps && fps.GetDouble() is >= 0.01 and <= 1000
                ? fps.GetDouble()
                : throw Wrong("fps", "the video's frames a second, from 0.01 to 1000"),
            ReadStretches("free"),
            ReadStretches("visits"),
            Find("pasted") is { } pasted ? ReadStretch(pasted, "pasted") : null,
            Find("busy")?.ValueKind switch
            {
                null or JsonValueKind.False => false,
                JsonValueKind.True => true,
                _ => throw Wrong("busy", "true or false"),
            },
            Find("repeat") is not { } repeat ? 1
                : Whole(repeat) is >= 1 and <= MostPlays and long plays ? (int)plays
                : throw Wrong("repeat", $"a whole number from 1 to {MostPlays}"));
        if (scene is { Free: [], Visits: [], Pasted: null, IsBusy: false })
            throw new InvalidDataException($"{path}: labels no frames. Give 'free' or 'visits', such as [[0, 99]].");
        SpecialFiles.Refuse(scene.Truth);
        return File.Exists(SpecialFiles.Refuse(scene.Video))
            ? scene
            : throw new InvalidDataException($"{scene.Video}: is missing. Add the recording.");
    }

    private static long? Whole(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.GetDouble() is var number && double.IsInteger(number)
        && Math.Abs(number) <= int.MaxValue
            ? (long)number
            : null;

    private static JsonElement Parse(string path)
    {
        if (new FileInfo(path).Length > LargestLabels)
            throw new InvalidDataException($"{path}: is over {LargestLabels >> 20} MB, too large to be a scene's labels.");
        try
        {
            // Read as text, so that a byte-order mark and UTF-16 are understood.
            JsonElement labels = JsonElement.Parse(File.ReadAllText(path),
                new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return labels.ValueKind == JsonValueKind.Object
                ? labels
                : throw new InvalidDataException($"{path}: must be one object, with 'fps', 'free' and 'visits'.");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"{path}:{error.LineNumber + 1}: is not JSON. Check its quotes, commas and brackets.");
        }
    }
}
