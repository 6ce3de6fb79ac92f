using System.Globalization;
using Qmod.Capture;
using Qmod.Storage;

namespace Qmod.Evaluation;

/// <summary>Reads the layout in which a table lists the clips, and each has a folder with its video and masks.</summary>
internal static class ClipTable
{
    public const string FileName = "clips.tsv", VideoName = "video.mp4", TruthName = "truth.mkv";

    /// <summary>A model-labelled change frame may be this many frames late.</summary>
    public const int ModelLabelSlack = 3;

    private const long LargestTable = 16 << 20;

    public static IEnumerable<Clip> Read(string folder)
    {
        string path = SpecialFiles.Refuse(Path.Combine(folder, FileName));
        if (new FileInfo(path).Length > LargestTable)
            throw new InvalidDataException($"{path}: is over {LargestTable >> 20} MB, too large to be a list of clips.");
        string[] lines = File.ReadAllLines(path), header = Cells(lines.FirstOrDefault() ?? "");
        int Column(string name) => Array.FindIndex(header, cell => cell.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (Column("clip") < 0 || Column("kind") < 0 || Column("change_frame") < 0)
        {
            throw new InvalidDataException(
                $"{path}:1: must name the columns clip, kind and change_frame, with tabs between them.");
        }

        foreach ((int index, string line) in lines.Index().Skip(1).Where(entry => !string.IsNullOrWhiteSpace(entry.Item)))
        {
            string[] cells = Cells(line);
            string Cell(string name) => cells.ElementAtOrDefault(Column(name)) ?? "";
            string place = $"{path}:{index + 1}";
            string video = SpecialFiles.Refuse(Path.Combine(folder, Cell("clip"), VideoName));
            string truth = SpecialFiles.Refuse(Path.Combine(folder, Cell("clip"), TruthName));
            if (!File.Exists(video))
                throw new InvalidDataException($"{place}: {video} is missing. Add it, or remove the row.");
            yield return new Clip(
                Cell("clip"),
                ReadChange(Cell("kind"), Cell("change_frame"), place),
                Cell("labels") == "model" ? ModelLabelSlack : 0,
                () => Recording.Open(video),
                File.Exists(truth) ? () => Recording.Open(truth) : null);
        }
    }

    // Spreadsheets quote cells when they save them.
    private static string[] Cells(string line) => [.. line.Split('\t').Select(cell => cell.Trim().Trim('"'))];

    private static long? ReadChange(string kind, string frame, string place) => kind.ToLowerInvariant() switch
    {
        "quiet" => null,
        "entry" or "moving" => long.TryParse(frame, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new InvalidDataException($"{place}: change_frame is '{frame}'; it must be a frame number, counted from 0."),
        _ => throw new InvalidDataException($"{place}: kind is '{kind}'; it must be quiet, entry or moving."),
    };
}
