namespace Qmod.Capture;

/// <summary>Gathers what a decoder says between two frames, and judges the second by it.</summary>
internal sealed class DamageReports
{
    /// <summary>The parser holds one frame back, so lost packets are of one of the next two.</summary>
    private const int FramesInDoubt = 2;

    private byte[] decoderPrefix = [];
    private bool reportsCorruptFrames, referenceIsLost;
    private int blamedFrames;

    /// <summary>What was said while the input was probed is of no frame.</summary>
    public void Begin(string decoder)
    {
        decoderPrefix = System.Text.Encoding.ASCII.GetBytes($"[{decoder} @ ");
        (reportsCorruptFrames, referenceIsLost, blamedFrames) = (decoder == "h264", false, 0);
    }

    public void Take(ReadOnlySpan<byte> line, bool isError)
    {
        if (Has(line, "RTP: missed "u8))
        {
            blamedFrames = FramesInDoubt;
        }
        else if (Has(line, "corrupt decoded frame"u8))
        {
            blamedFrames = Math.Max(1, blamedFrames);
        }
        else if (isError && (Has(line, "Error while decoding stream"u8) || Has(line, "Error submitting packet to decoder"u8)
            || Has(line, "Decoding error"u8)))
        {
            // That packet gave no frame, so the errors before this line were not about the next.
            (referenceIsLost, blamedFrames) = (true, 0);
        }
        else if (decoderPrefix.Length > 0 && line.StartsWith(decoderPrefix))
        {
            // H.264 makes up a frame that it has missed, and says so only as a remark.
            if (Has(line, "Frame num gap "u8) || (isError && !IsAboutMetadata(line)))
            {
                referenceIsLost = true;
                if (!reportsCorruptFrames && !Has(line, "Could not find ref"u8))
                    blamedFrames = Math.Max(1, blamedFrames);
            }
        }
    }

    /// <summary>Whether the frame that has just been decoded is damaged. A key frame needs no reference.</summary>
    public bool Judge(bool isKeyFrame)
    {
        bool isDamaged = blamedFrames > 0 || (referenceIsLost && !isKeyFrame);
        (referenceIsLost, blamedFrames) = (false, Math.Max(0, blamedFrames - 1));
        return isDamaged;
    }

    // Many cameras get these wrong in every frame, and the picture is none the worse.
    private static bool IsAboutMetadata(ReadOnlySpan<byte> line) =>
        Has(line, "SEI"u8) || Has(line, "VUI"u8) || Has(line, "buffering period"u8) || Has(line, "APP fields"u8);

    private static bool Has(ReadOnlySpan<byte> line, ReadOnlySpan<byte> words) => line.IndexOf(words) >= 0;
}
