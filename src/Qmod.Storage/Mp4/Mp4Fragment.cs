namespace Qmod.Storage;

/// <summary>A piece of fragmented MP4 that starts with a key frame, and so plays without those before it.</summary>
public sealed class Mp4Fragment
{
    private readonly Mp4Box moof, mdat;
    private readonly Mp4Run[] video;

    private Mp4Fragment(Mp4Header header, Mp4Box moof, Mp4Box mdat, Mp4Run[] video)
    {
        (Header, this.moof, this.mdat, this.video) = (header, moof, mdat, video);
        (Time, Duration) = (header.Video.ToTime(video[0].Time), header.Video.ToTime(video[^1].End - video[0].Time));
    }

    /// <summary>The fragments of one stream share the one object.</summary>
    public Mp4Header Header { get; }

    /// <summary>From the start of the stream.</summary>
    public TimeSpan Time { get; }

    public TimeSpan Duration { get; }

    public int Length => moof.Bytes.Length + mdat.Bytes.Length;

    /// <summary>Reads to the stream's end. A fragment that is cut short, or has no picture, is left out.</summary>
    /// <param name="fill">Gives the number of bytes read, which falls short only at the end.</param>
    /// <exception cref="InvalidDataException">It is not fragmented MP4.</exception>
    public static IEnumerable<Mp4Fragment> ReadAll(Func<Span<byte>, int> fill)
    {
        Mp4Header? header = null;
        for (Mp4Box? before = null; ReadBox(fill) is { } box; before = box)
        {
            if (before is { Type: "ftyp" } ftyp)
            {
                header = new Mp4Header(ftyp, box);
            }
            else if (before is { Type: "moof" } moof)
            {
                Mp4Run[] video = [.. Mp4Run.ReadAll(header ?? throw Mp4Box.Unexpected(), moof).Where(run => run.Track.IsVideo)];
                if (video.Length > 0)
                    yield return new Mp4Fragment(header, moof, box, video);
            }
        }
    }

    /// <summary>The number of the frame that is on show this long after its start.</summary>
    public int FrameAt(TimeSpan offset)
    {
        long left = Header.Video.ToUnits(offset);
        return video.SelectMany(run => run.Samples).SkipLast(1).TakeWhile(frame => (left -= frame.Duration) >= 0).Count();
    }

    /// <summary>Its bytes for a file in which it is at that time.</summary>
    public byte[] At(TimeSpan time)
    {
        byte[] copy = [.. moof.Bytes.Span, .. mdat.Bytes.Span];
        Mp4Run.Shift(Header, new Mp4Box(copy.AsMemory(0, moof.Bytes.Length)), time - Time);
        return copy;
    }

    private static Mp4Box? ReadBox(Func<Span<byte>, int> fill)
    {
        Span<byte> start = stackalloc byte[Mp4Box.HeaderSize];
        if (fill(start) < start.Length)
            return null;
        byte[] box = new byte[Mp4Box.SizeOf(start) ?? throw Mp4Box.Unexpected()];
        start.CopyTo(box);
        return fill(box.AsSpan(start.Length)) == box.Length - start.Length ? new Mp4Box(box) : null;
    }
}
