namespace Qmod.Storage;

/// <param name="Timescale">Its units of time in a second.</param>
internal sealed record Mp4Track(Mp4Box Box, uint Id, uint Timescale, bool IsVideo)
{
    public static Mp4Track Read(Mp4Box trak)
    {
        const uint Video = 'v' << 24 | 'i' << 16 | 'd' << 8 | 'e';
        (Mp4Box tkhd, Mp4Box mdia) = (trak.Child("tkhd"), trak.Child("mdia"));
        Mp4Box mdhd = mdia.Child("mdhd");
        return tkhd.Form.Version == 0 && mdhd.Form.Version == 0 && mdhd[3] > 0
            ? new Mp4Track(trak, Id: tkhd[3], Timescale: mdhd[3], IsVideo: mdia.Child("hdlr")[2] == Video)
            : throw Mp4Box.Unexpected();
    }

    public TimeSpan ToTime(long units) => new((long)Math.Round((double)units * TimeSpan.TicksPerSecond / Timescale));

    public long ToUnits(TimeSpan time) => (long)Math.Round(time.TotalSeconds * Timescale);
}

/// <summary>What a fragmented MP4 file begins with. It and any run of its stream's fragments make a file.</summary>
public sealed class Mp4Header
{
    /// <summary>Words of the track's header. Their numbers have 16 bits after the point.</summary>
    private const int MatrixAt = 10, WidthAt = 19, HeightAt = 20, Point = 16;

    private readonly byte[] bytes;

    internal Mp4Header(Mp4Box ftyp, Mp4Box moov)
    {
        bytes = [.. ftyp.Bytes.Span, .. VideoFile.Placeholder, .. moov.Bytes.Span];
        Movie = new Mp4Box(bytes.AsMemory(bytes.Length - moov.Bytes.Length));
        Tracks = [.. Movie.All("trak").Select(Mp4Track.Read)];
        Video = Tracks.FirstOrDefault(track => track.IsVideo) ?? throw Mp4Box.Unexpected();
    }

    public ReadOnlyMemory<byte> Bytes => bytes;

    public (int Width, int Height) Size =>
        ((int)(Video.Box.Child("tkhd")[WidthAt] >> Point), (int)(Video.Box.Child("tkhd")[HeightAt] >> Point));

    /// <summary>The pictures' coding, such as <c>avc1</c>.</summary>
    public string Codec =>
        Mp4Box.TypeOf(Video.Box.Child("mdia").Child("minf").Child("stbl").Child("stsd").Bytes.Span[(2 * Mp4Box.HeaderSize)..]);

    public bool HasSound => Tracks.Any(track => !track.IsVideo);

    internal Mp4Box Movie { get; }

    internal IReadOnlyList<Mp4Track> Tracks { get; }

    internal Mp4Track Video { get; }

    /// <summary>Whether the other stream's fragments can follow this one's in a file.</summary>
    public bool Matches(Mp4Header other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

    /// <summary>Has players turn the picture clockwise, and then mirror it. Call it before the header is used.</summary>
    public void Orient(int quarterTurns, bool swapsLeftAndRight, bool swapsTopAndBottom)
    {
        // The point (x, y) is shown at (ax + cy + left, bx + dy + top).
        (int cos, int sin) = (quarterTurns & 3) switch { 0 => (1, 0), 1 => (0, 1), 2 => (-1, 0), _ => (0, -1) };
        (int a, int c) = swapsLeftAndRight ? (-cos, sin) : (cos, -sin);
        (int b, int d) = swapsTopAndBottom ? (-sin, -cos) : (sin, cos);
        int Overhang(int across, int down) => -Math.Min(0, across * Size.Width + down * Size.Height);
        Mp4Box tkhd = Video.Box.Child("tkhd");
        foreach ((int index, int value) in new[] { a, b, 0, c, d, 0, Overhang(a, c), Overhang(b, d) }.Index())
            tkhd[MatrixAt + index] = (uint)(value << Point);
    }
}
