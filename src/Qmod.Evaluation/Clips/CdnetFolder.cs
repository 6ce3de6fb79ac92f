using System.Globalization;
using Qmod.Capture;
using Qmod.Imaging;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>Reads the layout of changedetection.net: one video, a category of videos, or the whole data set.</summary>
/// <remarks>A clip is a video's labelled stretch, and its change frame is the first there with an object pixel.</remarks>
internal static class CdnetFolder
{
    // The data set does not state its rates.
    private const double FramesPerSecond = 30;
    private const int DeepestVideo = 3;

    public static IEnumerable<Clip> Read(string root, Func<string, bool> wanted) =>
        from folder in FindVideos(root, DeepestVideo)
        let name = folder == root ? new DirectoryInfo(root).Name : Path.GetRelativePath(root, folder)
        where wanted(name)
        select ReadVideo(folder, name);

    private static IEnumerable<string> FindVideos(string folder, int depth)
    {
        if (Directory.Exists(Path.Combine(folder, "input")) && Directory.Exists(Path.Combine(folder, "groundtruth")))
            return [folder];
        return depth == 0
            ? []
            : Directory.GetDirectories(folder).Order(StringComparer.Ordinal).SelectMany(inner => FindVideos(inner, depth - 1));
    }

    private static Clip ReadVideo(string folder, string name)
    {
        IReadOnlyList<string> inputs = PictureFolder.List(Path.Combine(folder, "input"));
        IReadOnlyList<string> masks = PictureFolder.List(Path.Combine(folder, "groundtruth"));
        if (inputs.Count == 0 || inputs.Count != masks.Count)
        {
            throw new InvalidDataException(
                $"{folder}: has {inputs.Count} pictures in input and {masks.Count} in groundtruth; "
                + "each frame needs one of each.");
        }

        Range labelled = LabelledRange(Path.Combine(folder, "temporalROI.txt"), inputs.Count);
        string[] frames = [.. inputs.Take(labelled)], truth = [.. masks.Take(labelled)];
        int change = Array.FindIndex(truth, path => ImageFile.ReadGrey(path).Pixels.Any(MaskScore.IsObject));
        return new Clip(
            name, change < 0 ? null : change, 0, () => new Pictures(frames, grey: false), () => new Pictures(truth, grey: true));
    }

    private static Range LabelledRange(string path, int frames)
    {
        if (!File.Exists(SpecialFiles.Refuse(path)))
            return Range.All;
        string[] words = File.ReadAllText(path).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length == 2
            && int.TryParse(words[0], CultureInfo.InvariantCulture, out int first)
            && int.TryParse(words[1], CultureInfo.InvariantCulture, out int last)
            && first >= 1 && first <= Math.Min(last, frames)
            ? (first - 1)..Math.Min(last, frames)
            : throw new InvalidDataException($"{path}: must hold the first and the last labelled frame, from 1 to {frames}.");
    }

    private sealed class Pictures(string[] paths, bool grey) : IFrameSource
    {
        private readonly FrameBuffer picture = new();
        private int next;

        public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
        {
            time = TimeSpan.FromSeconds(next / FramesPerSecond);
            bool more = next < paths.Length && !cancellation.IsCancellationRequested;
            if (more)
                Load(paths[next++]);
            frame = picture.View;
            return more;
        }

        public void Dispose()
        {
        }

        private void Load(string path)
        {
            (int Width, int Height) before = (picture.Width, picture.Height);
            if (grey)
            {
                GreyImage mask = ImageFile.ReadGrey(path);
                mask.Pixels.CopyTo(picture.Reset(PixelFormat.Grey, mask.Width, mask.Height, isFullRange: true));
            }
            else
            {
                ImageFile.Read(path, picture);
            }

            if (FrameLimits.Objection(picture.Width, picture.Height) is { } objection)
                throw new InvalidDataException($"{path}: {objection}.");
            if (next > 1 && before != (picture.Width, picture.Height))
            {
                throw new InvalidDataException(
                    $"{path}: is not {before.Width}x{before.Height} like the pictures before it. Resize it.");
            }
        }
    }
}
