using Qmod.Capture;

namespace Qmod.Evaluation;

/// <summary>A labelled recording.</summary>
/// <param name="ChangeFrame">The paper's Γ; null when nothing moves.</param>
/// <param name="Slack">How many frames late the label may be.</param>
/// <param name="OpenTruth">Gives grey frames, one for each of the video's; null when the clip has no masks.</param>
public sealed record Clip(
    string Name, long? ChangeFrame, int Slack, Func<IFrameSource> OpenVideo, Func<IFrameSource>? OpenTruth)
{
    /// <summary>Reads a folder in either layout.</summary>
    public static IReadOnlyList<Clip> FindAll(string folder, string nameContains = "")
    {
        if (!Directory.Exists(folder))
        {
            throw new IOException(
                $"{folder}: is not a folder. Give a folder of scenes, one that holds {ClipTable.FileName}, or a CDnet folder.");
        }

        bool Wanted(string name) => name.Contains(nameContains, StringComparison.Ordinal);
        Clip[] clips = File.Exists(Path.Combine(folder, ClipTable.FileName))
            ? [.. ClipTable.Read(folder).Where(clip => Wanted(clip.Name))]
            : [.. CdnetFolder.Read(folder, Wanted)];
        if (clips.Length > 0)
            return clips;
        throw new InvalidDataException(nameContains.Length > 0
            ? $"{folder}: has no clip whose name contains '{nameContains}'."
            : $"{folder}: has no clips. It needs folders with {LabelledScene.FileName}, rows in {ClipTable.FileName}, "
                + "or CDnet videos with input and groundtruth folders.");
    }
}
