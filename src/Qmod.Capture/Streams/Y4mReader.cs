using System.Text;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>Reads Y4M frames into one buffer. It never reads ahead, so a live frame is ready the moment it is whole.</summary>
internal sealed class Y4mReader
{
    public const int MarkerBytes = 6;
    private const int LongestLine = 1024;

    private readonly ByteInput input;
    private readonly string name;
    private readonly byte[] pixels;

    /// <summary>Reads the rest of the header, after <see cref="ReadMagic"/>.</summary>
    public Y4mReader(ByteInput input, string name, CancellationToken cancellation)
    {
        (this.input, this.name) = (input, name);
        Span<byte> line = stackalloc byte[LongestLine];
        int length = ReadLine(line, cancellation);
        if (length < 0)
            throw new CaptureException($"{name}: the Y4M header is cut short or damaged; convert the video again.");
        try
        {
            Header = Y4mHeader.Parse(Encoding.Latin1.GetString(line[..length]));
        }
        catch (FormatException error)
        {
            throw new CaptureException($"{name}: {error.Message}.", error);
        }

        pixels = GC.AllocateUninitializedArray<byte>(Header.FrameBytes);
    }

    public Y4mHeader Header { get; }

    public long FramesRead { get; private set; }

    /// <summary>The input ended inside a frame.</summary>
    public bool IsTruncated { get; private set; }

    public FrameView Frame => FrameView.Packed(Header.Format, Header.Width, Header.Height, pixels) with
    {
        IsFullRange = Header.IsFullRange,
        PixelAspect = Header.PixelAspect,
    };

    /// <summary>Consumes the first bytes, and says whether they begin a Y4M stream.</summary>
    public static bool ReadMagic(ByteInput input, CancellationToken cancellation)
    {
        Span<byte> magic = stackalloc byte[Y4mHeader.Magic.Length];
        return magic[..input.Fill(magic, cancellation)].SequenceEqual(Y4mHeader.Magic);
    }

    /// <returns>False at the end of the input.</returns>
    public bool MoveNext(CancellationToken cancellation)
    {
        Span<byte> marker = stackalloc byte[MarkerBytes];
        int count = input.Fill(marker, cancellation);
        if (count == 0)
            return false;
        if (count == MarkerBytes && !marker.SequenceEqual("FRAME\n"u8) && !SkipFrameFields(marker, cancellation))
            throw new CaptureException($"{name}: frame {FramesRead} is not where the Y4M header says; convert the video again.");
        IsTruncated = count < MarkerBytes || input.Fill(pixels, cancellation) < pixels.Length;
        FramesRead += IsTruncated ? 0 : 1;
        return !IsTruncated;
    }

    private bool SkipFrameFields(ReadOnlySpan<byte> marker, CancellationToken cancellation) =>
        marker.SequenceEqual("FRAME "u8) && ReadLine(stackalloc byte[LongestLine], cancellation) >= 0;

    private int ReadLine(Span<byte> line, CancellationToken cancellation)
    {
        for (int length = 0; length < line.Length && input.Fill(line.Slice(length, 1), cancellation) == 1; length++)
        {
            if (line[length] == '\n')
                return length;
        }

        return -1;
    }
}
