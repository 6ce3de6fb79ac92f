using Qmod.Imaging;

namespace Qmod.Capture;

/// <summary>A video, or pictures that follow one another as frames. It has not been opened yet.</summary>
/// <param name="Path">The video, or the first picture.</param>
/// <param name="Bytes">Of all its files, as a measure of the work.</param>
public sealed record FoundRecording(string Path, long Bytes)
{
    /// <summary>Of the file that was written last.</summary>
    public DateTime Modified { get; init; }

    /// <summary>Empty for a video.</summary>
    internal IReadOnlyList<Picture> Pictures { get; init; } = [];

    /// <summary>Why it cannot be opened, where that is known already.</summary>
    internal string? Problem { get; init; }

    public bool IsPictures => Pictures.Count > 0;

    /// <inheritdoc cref="Recording.Open" path="/exception"/>
    public Recording Open(RecordingOptions options, CancellationToken cancellation) =>
        Problem is not null ? throw new CaptureException($"{Path}: {Problem}")
        : IsPictures ? new FolderRecording(Pictures, options)
        : Recording.Open(Path, options, cancellation);

    internal static FoundRecording Of(string path) => LinkedFile.At(path) is { } file
        ? new(path, file.Length) { Modified = file.LastWriteTimeUtc }
        : new(path, 0);

    internal static FoundRecording Of(IReadOnlyList<Picture> pictures)
    {
        FoundRecording[] files = [.. pictures.Select(picture => Of(picture.Path))];
        return new(files[0].Path, files.Sum(file => file.Bytes))
        {
            Pictures = pictures,
            Modified = files.Max(file => file.Modified),
        };
    }
}

/// <param name="Taken">Null if it is to be timed by its place in the order.</param>
internal sealed record Picture(string Path, DateTime? Taken = null);
