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
    private readonly byte[] bytes;

    internal Mp4Header(Mp4Box ftyp, Mp4Box moov)
    {
        bytes = [.. ftyp.Bytes.Span, .. VideoFile.Placeholder, .. moov.Bytes.Span];
        Movie = new Mp4Box(bytes.AsMemory(bytes.Length - moov.Bytes.Length));
        Tracks = [.. Movie.All("trak").Select(Mp4Track.Read)];
        Video = Tracks.FirstOrDefault(track => track.IsVideo) ?? throw Mp4Box.Unexpected();
    }

    public ReadOnlyMemory<byte> Bytes => bytes;

    internal Mp4Box Movie { get; }

    internal IReadOnlyList<Mp4Track> Tracks { get; }

    internal Mp4Track Video { get; }

    /// <summary>Whether the other stream's fragments can follow this one's in a file.</summary>
    public bool Matches(Mp4Header other) => Bytes.Span.SequenceEqual(other.Bytes.Span);
}
