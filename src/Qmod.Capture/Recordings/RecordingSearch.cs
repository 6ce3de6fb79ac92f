using Qmod.Imaging;

namespace Qmod.Capture;

/// <summary>Finds the recordings among files and folder trees, such as a camera's card, and accounts for the rest.</summary>
public sealed class RecordingSearch
{
    /// <summary>Photos that are further apart have too little in common to show what has moved.</summary>
    public const int LongestPauseSeconds = 30;

    /// <summary>Up to this many pictures for each video beside them are stills of the videos, and more are frames.</summary>
    private const int MostStills = 10;

    private const string Thumbnails = "Thumbnails and stills of videos";

    private static readonly HashSet<string> VideoEndings = Words(
        ".mp4 .m4v .mov .avi .mkv .webm .ts .mts .m2ts .mpg .mpeg .vob .mod .wmv .asf .flv .3gp .ogv .mxf .dav "
        + ".y4m .mjpg .mjpeg .h264 .264 .h265 .265 .hevc");

    private static readonly HashSet<string> ThumbnailEndings = Words(".thm .lrv .lrf");
    private static readonly HashSet<string> ThumbnailFolders = Words("thumb thumbs thumbnail thumbnails thmbnl");
    private static readonly string[] SystemFolders = ["System Volume Information", "$RECYCLE.BIN", "lost+found", "@eaDir"];

    private readonly List<FoundRecording> recordings = [];
    private readonly Dictionary<string, LeftOut> leftOut = [];
    private readonly bool usesPhotoTimes;

    /// <param name="inputs">A file that is named is taken for a video, whatever its name, unless it is a picture.</param>
    /// <param name="usesPhotoTimes">Otherwise each folder's photos are one film, however far apart they were taken.</param>
    /// <exception cref="CaptureException">One of several inputs is missing.</exception>
    public RecordingSearch(IReadOnlyList<string> inputs, bool usesPhotoTimes = true)
    {
        this.usesPhotoTimes = usesPhotoTimes;
        if (inputs is [string only] && !Directory.Exists(only))
        {
            recordings.Add(FoundRecording.Of(only));
            IsOneRecording = true;
            return;
        }

        if (inputs.FirstOrDefault(input => !Path.Exists(input)) is { } missing)
            throw new CaptureException($"{Redaction.Of(missing)}: no such file or folder; check the path.");
        HashSet<string> named = [.. inputs.Select(input => Path.GetFullPath(input))];
        IEnumerable<string> files = inputs.SelectMany(input => Directory.Exists(input) ? FilesUnder(input) : [input]);
        foreach (IGrouping<string?, string> folder in files.DistinctBy(path => Path.GetFullPath(path)).GroupBy(FolderOf))
            Sort([.. folder], path => named.Contains(Path.GetFullPath(path)));
        IsOneRecording = inputs is [string top] && recordings is [{ IsPictures: true } film] && FolderOf(film.Path) == Full(top)
            && film.Pictures.Count == PictureFolder.List(top).Count;

        // A few notes beside a film's many frames are not worth a word.
        if (IsOneRecording && recordings[0].Pictures.Count > MostStills * leftOut.Values.Sum(kind => kind.Count))
            leftOut.Clear();
    }

    public IReadOnlyList<FoundRecording> Recordings => recordings;

    /// <summary>The input is one file, or a folder whose pictures are all the frames of one film.</summary>
    public bool IsOneRecording { get; }

    public IReadOnlyList<LeftOut> LeftOut => [.. leftOut.Values];

    private static HashSet<string> Words(string words) => new(words.Split(' '), StringComparer.OrdinalIgnoreCase);

    private static string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    private static string? FolderOf(string path) => Path.GetDirectoryName(Path.GetFullPath(path));

    private List<string> FilesUnder(string folder)
    {
        List<string> files = [], deeper = [];
        try
        {
            foreach (string path in Directory.GetFileSystemEntries(folder).Order(PictureFolder.NaturalOrder))
            {
                if (PictureFolder.IsLitter(path) || SystemFolders.Contains(Path.GetFileName(path)))
                    continue;
                if (!Directory.Exists(path))
                    files.Add(path);
                else if (new DirectoryInfo(path).LinkTarget is not null)
                    LeaveOut(path, "Links to folders, which are followed only if they are named");
                else if (ThumbnailFolders.Contains(Path.GetFileName(path)))
                    LeaveOut(path, "Folders of thumbnails");
                else
                    deeper.AddRange(FilesUnder(path));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            recordings.Add(new FoundRecording(folder, 0) { Problem = $"cannot be listed: {error.Message}" });
        }

        return [.. files, .. deeper];
    }

    /// <summary>Sorts the files of one folder.</summary>
    private void Sort(string[] files, Func<string, bool> isNamed)
    {
        List<FoundRecording> videos = [];
        List<string> pictures = [];
        foreach (string path in files)
        {
            if (PictureFolder.IsPicture(path))
                pictures.Add(path);
            else if (ThumbnailEndings.Contains(Path.GetExtension(path)))
                LeaveOut(path, Thumbnails);
            else if (isNamed(path))
                videos.Add(FoundRecording.Of(path));
            else if (VideoEndings.Contains(Path.GetExtension(path)))
                videos.Add(FindVideo(path));
            else
                LeaveOut(path, "Files of other kinds");
        }

        HashSet<string> stems = [.. videos.Select(video => Path.GetFileNameWithoutExtension(video.Path))];
        bool IsThumbnail(string path) => stems.Contains(Path.GetFileNameWithoutExtension(path));
        foreach (string path in pictures.Where(IsThumbnail))
            LeaveOut(path, Thumbnails);
        List<FoundRecording> films =
            FindFilms([.. pictures.Where(path => !IsThumbnail(path)).Order(PictureFolder.NaturalOrder)], videos.Count);
        recordings.AddRange(videos.Concat(films).OrderBy(found => Path.GetFileName(found.Path), PictureFolder.NaturalOrder));
    }

    // A pipe has no length either, and would keep its reader waiting for ever.
    private static FoundRecording FindVideo(string path) => LinkedFile.At(path) is { Length: 0 }
        ? new FoundRecording(path, 0) { Problem = "is empty, or is a pipe or a device; there is no video to read." }
        : FoundRecording.Of(path);

    private List<FoundRecording> FindFilms(string[] pictures, int videos)
    {
        (string Path, Exif Notes)[] photos = [.. pictures.Select(path => (path, Exif.Read(path)))];
        bool areDated = 2 * photos.Count(photo => photo.Notes.Taken is not null) > photos.Length;
        if (areDated && usesPhotoTimes)
            return FindBursts(photos);
        if (areDated || pictures.Length > MostStills * videos)
            return [FoundRecording.Of([.. pictures.Select(path => new Picture(path))])];
        foreach (string path in pictures)
            LeaveOut(path, Thumbnails);
        return [];
    }

    private List<FoundRecording> FindBursts((string Path, Exif Notes)[] photos)
    {
        List<FoundRecording> found = [];
        List<List<Picture>> bursts = [];
        Exif last = default;
        foreach ((string path, Exif notes) in photos)
        {
            if (notes.Taken is null)
            {
                found.Add(FoundRecording.Of(path) with
                {
                    Problem = "has no time in its EXIF, unlike the photos beside it; it may be damaged.",
                });
                continue;
            }

            bool follows = (notes.Taken - last.Taken)?.TotalSeconds is >= 0 and <= LongestPauseSeconds
                && (notes.Orientation, notes.Width) == (last.Orientation, last.Width);
            if (!follows)
                bursts.Add([]);
            bursts[^1].Add(new Picture(path, notes.Taken));
            last = notes;
        }

        foreach (List<Picture> burst in bursts)
        {
            if (burst is [Picture alone])
                LeaveOut(alone.Path, $"Photos with no other within {LongestPauseSeconds} s, which only --fps compares");
            else
                found.Add(FoundRecording.Of(burst));
        }

        return found;
    }

    private void LeaveOut(string path, string kind) => leftOut[kind] =
        leftOut.TryGetValue(kind, out LeftOut? known) ? known with { Count = known.Count + 1 } : new LeftOut(kind, 1, path);
}

/// <summary>Files of one kind that are part of no recording.</summary>
public sealed record LeftOut(string Kind, int Count, string First)
{
    public override string ToString() => $"{Kind}: left out {(Count == 1 ? First : $"{Count}, such as {First}")}";
}
