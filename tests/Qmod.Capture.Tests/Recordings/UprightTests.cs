namespace Qmod.Capture.Tests;

public sealed class UprightTests : IDisposable
{
    /// <summary>Four quarters: 40 and 90 above, 140 and 190 below.</summary>
    private static readonly byte[] Quarters =
        [.. Enumerable.Range(0, 64 * 32).Select(i => (byte)(40 + i % 64 / 32 * 50 + i / 64 / 16 * 100))];

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData(1, "64x32 0123")]
    [InlineData(2, "64x32 1032")]
    [InlineData(3, "64x32 3210")]
    [InlineData(4, "64x32 2301")]
    [InlineData(5, "32x64 0213")]
    [InlineData(6, "32x64 2031")]
    [InlineData(7, "32x64 3120")]
    [InlineData(8, "32x64 1302")]
    [InlineData(9, "64x32 0123")]
    public void APhotoIsTurnedAsItsExifSays(int orientation, string expected)
    {
        workshop.Write("1.jpg", ExifNotes.AddToJpeg(Encode(asPng: false), orientation));
        workshop.Write("2.jpg", ExifNotes.AddToJpeg(Encode(asPng: false), orientation, isBigEndian: false));
        byte[] png = Encode(asPng: true), notes = ExifNotes.Tiff(orientation, null, isBigEndian: true);
        workshop.Write("3.png", [.. png[..33], 0, 0, 0, (byte)notes.Length, .. "eXIf"u8, .. notes, 0, 0, 0, 0, .. png[33..]]);

        Assert.Equal([expected, expected, expected], Look(workshop.Folder));
    }

    [Theory]
    [InlineData(0, 1, -1, 0, "32x64 2031")]
    [InlineData(-1, 0, 0, -1, "64x32 3210")]
    [InlineData(0, -1, 1, 0, "32x64 1302")]
    public void AVideoIsTurnedAsItsMatrixSays(int a, int b, int c, int d, string expected)
    {
        byte[] video = File.ReadAllBytes(
            workshop.Ffmpeg($"-i {workshop.Write("flat.png", Encode(asPng: true))} -pix_fmt yuvj420p -qp 1", "flat.mp4"));
        int matrix = video.AsSpan().IndexOf("tkhd"u8) + 44;
        foreach ((int place, int value) in new[] { (0, a), (4, b), (12, c), (16, d) })
            System.Buffers.Binary.BinaryPrimitives.WriteInt32BigEndian(video.AsSpan(matrix + place), value << 16);

        Assert.Equal([expected], Look(workshop.Write("turned.mp4", video)));
    }

    [Fact]
    public void DamagedNotesAreNoFault()
    {
        DateTime taken = new(2026, 3, 1, 4, 5, 6);
        byte[] photo = ExifNotes.AddToJpeg(Encode(asPng: false), 6, taken);
        Assert.Equal(new Exif(new Orientation(1, Flip.None), taken, 0), Exif.Read(workshop.Write("a.jpg", photo)));

        Random random = new(1);
        for (int trial = 0; trial < 300; trial++)
            Assert.InRange(Exif.Read(workshop.Write("a.jpg", Mutate(photo, random, 90))).Orientation.QuarterTurns, 0, 3);
    }

    private static byte[] Encode(bool asPng)
    {
        using MemoryStream file = new();
        FrameView frame = FrameView.Packed(PixelFormat.Grey, 64, 32, Quarters);
        if (asPng)
            Png.Write(file, frame);
        else
            Jpeg.Write(file, frame);
        return file.ToArray();
    }

    private static List<string> Look(string input)
    {
        using Recording recording = Recording.Open(input, cancellation: Cancellation);
        List<string> seen = [];
        while (recording.TryRead(out FrameView frame, out _, Cancellation))
        {
            string corners = "";
            foreach (int y in new[] { 0, frame.Height - 1 })
                corners += $"{(frame.First.Row(y, 1)[0] - 15) / 50}{(frame.First.Row(y, frame.Width)[^1] - 15) / 50}";
            seen.Add($"{frame.Width}x{frame.Height} {corners}");
        }

        return seen;
    }
}
