namespace Qmod.Capture.Tests;

public sealed class SearchTests : IDisposable
{
    private static readonly DateTime Dawn = new(2026, 3, 1, 5, 59, 58);

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Fact]
    public void ACardsVideosAreFoundInOrderAndTheRestIsAccountedFor()
    {
        Touch("DCIM/100/IMG_10.MP4", "DCIM/100/IMG_9.avi", "DCIM/100/IMG_9.JPG", "DCIM/100/IMG_10.THM", "DCIM/100/still.jpg",
            "DCIM/20/a.mov", "DCIM/20/._a.mov", "DCIM/20/a-qmod/000063-1-mask.png", "THMBNL/a.jpg", "log.txt", ".Trash/b.mp4");
        Directory.CreateSymbolicLink(workshop["loop"], workshop.Folder);

        RecordingSearch search = new([workshop.Folder, workshop["DCIM/20/a.mov"]]);

        Assert.Equal(["DCIM/20/a.mov", "DCIM/100/IMG_9.avi", "DCIM/100/IMG_10.MP4"], Names(search));
        Assert.Equal(
            ["Files 1", "Folders 1", "Links 1", "Thumbnails 3"],
            search.LeftOut.Select(files => $"{files.Kind.Split(' ')[0]} {files.Count}").Order(StringComparer.Ordinal));
        Assert.False(search.IsOneRecording);
    }

    [Fact]
    public void FilesThatAShellHasListedAreSortedAsTheirFolderIs()
    {
        Touch("1.MP4", "1.JPG", "2.odd", "2.JPG");

        Assert.Equal(["1.MP4", "2.odd"], Names(new RecordingSearch(Directory.GetFiles(workshop.Folder))));
        Fails("3.MP4: no such file", () => _ = new RecordingSearch([workshop["1.MP4"], workshop["3.MP4"]]));
    }

    [Fact]
    public void AFolderOfFramesIsOneRecordingAndStaysOneBesideItsVideo()
    {
        Touch([.. Enumerable.Range(0, 11).Select(frame => $"{frame}.png"), "notes.txt", "out/000003-1-best.jpg"]);
        Assert.True(new RecordingSearch([workshop.Folder + "/"]) is { IsOneRecording: true, LeftOut: [] });
        Touch("0.odd", "1.odd");
        Assert.True(new RecordingSearch([workshop.Folder]) is { IsOneRecording: true, LeftOut: [{ Count: 3 }] });

        Touch("film.mp4");
        Assert.Equal(["0.png", "film.mp4"], Names(new RecordingSearch([workshop.Folder])));
    }

    [Fact]
    public void PhotosAreTimedByTheirExifAndPartAtPauses()
    {
        int[] seconds = [0, 0, 1, 4, 600, 7200, 7201, 30, 31];
        foreach ((int index, int second) in seconds.Index())
            Photograph($"{index}.jpg", Dawn.AddSeconds(second));
        workshop.Write("5b.jpg", [1]);

        RecordingSearch search = new([workshop.Folder]);

        Assert.Equal(["0.jpg", "5.jpg", "5b.jpg", "7.jpg"], Names(search));
        Assert.Equal(workshop["4.jpg"], Assert.Single(search.LeftOut).First);
        using Recording burst = search.Recordings[0].Open(new RecordingOptions(), Cancellation);
        Assert.Equal(new RecordingStart(Dawn, TimeSource.Photo), burst.Start);
        Assert.Equal([0, 0.5, 1, 4], Read(burst).Select(frame => frame.Time.TotalSeconds));
        Fails("5b.jpg: has no time", () => search.Recordings[2].Open(new RecordingOptions(), Cancellation));
        Assert.True(new RecordingSearch([workshop.Folder], usesPhotoTimes: false).IsOneRecording);
    }

    [Fact]
    public void APipeInAFolderIsNotWaitedFor()
    {
        Recording OpenFirst() => new RecordingSearch([workshop.Folder]).Recordings[0].Open(new(), Cancellation);
        workshop.Pipe("1.png");
        Fails("1.png: is empty, or is a pipe", () => Read(OpenFirst()));
        File.CreateSymbolicLink(workshop["a.mp4"], workshop["1.png"]);
        Fails("a.mp4: is empty, or is a pipe", () => OpenFirst());
    }

    [Theory]
    [InlineData("a.mp4", " -metadata creation_time=2026-03-01T05:59:58Z", TimeSource.Video)]
    [InlineData("a.mp4", "", TimeSource.File)]
    [InlineData("a.y4m", "", TimeSource.File)]
    public void AVideoStartsWhenItSaysOrElseByItsFilesDate(string name, string options, TimeSource source)
    {
        string video = workshop.Ffmpeg(Workshop.Counting(50) + options, name);
        File.SetLastWriteTime(video, Dawn.AddSeconds(source == TimeSource.File ? 2 : 999));

        using Recording recording = Recording.Open(video, cancellation: Cancellation);

        Assert.Equal(new RecordingStart(Dawn, source), recording.Start);
    }

    private IEnumerable<string> Names(RecordingSearch search) =>
        search.Recordings.Select(found => Path.GetRelativePath(workshop.Folder, found.Path));

    private void Touch(params string[] names)
    {
        foreach (string name in names)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(workshop[name])!);
            workshop.Write(name, [1]);
        }
    }

    private void Photograph(string name, DateTime taken)
    {
        using MemoryStream jpeg = new();
        Jpeg.Write(jpeg, FrameView.Packed(PixelFormat.Grey, 16, 16, new byte[256]));
        workshop.Write(name, ExifNotes.AddToJpeg(jpeg.ToArray(), taken: taken));
    }
}
