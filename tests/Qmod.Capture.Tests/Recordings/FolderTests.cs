namespace Qmod.Capture.Tests;

public sealed class FolderTests : IDisposable
{
    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Fact]
    public void PicturesComeInNaturalOrderWithoutTheLitterBesideThem()
    {
        string[] names = ["f1.png", "F2.JPG", "f009.jpeg", "f10.png", "f10b.png", "f99999999999999999999999.png", "g0.png"];
        foreach ((int index, string name) in names.Index().Reverse())
            Save(name, (byte)(index * 30));
        workshop.Write("._f1.png", [1]);
        workshop.Write("Thumbs.db", [1]);
        using Recording recording = Recording.Open(workshop.Folder, new RecordingOptions { AssumedRate = 10 }, Cancellation);

        Assert.Equal(names.Length, recording.FrameCount);
        Assert.Equal(names.Select((_, i) => (i * 30, i * 100.0)), Read(recording).Select(
            frame => ((int)frame.Corner, Math.Round(frame.Time.TotalMilliseconds))));
    }

    [Fact]
    public void TheFileAtFaultIsNamed()
    {
        Fails("holds no", () => Read(workshop.Folder));
        Save("1.png", 0);
        Save("2.png", 0, width: 20);
        Fails("2.png: is 20x16, but", () => Read(workshop.Folder));
        workshop.Write("2.png", []);
        Fails("2.png: is empty", () => Read(workshop.Folder));
        Save("0.png", 0, width: 4);
        Fails("0.png: 4x16 is too small", () => Read(workshop.Folder));
    }

    private void Save(string name, byte level, int width = 16)
    {
        using FileStream file = File.Create(workshop[name]);
        FrameView frame = FrameView.Packed(PixelFormat.Grey, width, 16, Enumerable.Repeat(level, width * 16).ToArray());
        if (name.EndsWith("png", StringComparison.Ordinal))
            Png.Write(file, frame);
        else
            Jpeg.Write(file, frame, quality: 100);
    }
}
