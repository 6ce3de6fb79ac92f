namespace Qmod.Capture;

/// <summary>Says when a stream's frames were captured: by their stamps while those are credible, or else by arrival.</summary>
internal sealed class StreamTiming(CameraSettings settings, bool hasStamps)
{
    /// <summary>A reader and a decoder that are each busy for less of the time than this cause no backlog.</summary>
    private const double BusyShare = 0.5;

    private readonly ArrivalClock arrivals = new();
    private StreamClock? stamps = hasStamps ? new StreamClock() : null;
    private (TimeSpan Time, TimeSpan DecoderTime)? behindSince;
    private TimeSpan waitedWhileBehind;

    /// <param name="askedAt">When the reader began to wait for the decoder's newest frame.</param>
    /// <exception cref="CaptureException">Decoding cannot keep up.</exception>
    public TimeSpan Place(FfmpegDecoder decoder, TimeSpan askedAt)
    {
        TimeSpan now = Camera.Now, byArrival = arrivals.ToLocal(now, now - askedAt);
        TimeSpan? byStamp = stamps?.ToLocal(decoder.Timeline.Time, now);
        TimeSpan captured = decoder.Timeline.IsStamped ? byStamp ?? byArrival : byArrival;
        if (now - captured < settings.StallTimeout)
        {
            (behindSince, waitedWhileBehind) = (null, default);
            return captured;
        }

        // A burst after a hiccup is let pass.
        (TimeSpan since, TimeSpan decoderTime) = behindSince ??= (now, decoder.Child.ProcessorTime);
        waitedWhileBehind += now - askedAt;
        if (now - since <= settings.StallTimeout * 2)
            return captured;

        // A backlog is in the network's buffers, where only a new connection can drop it.
        if (waitedWhileBehind < (now - since) * (1 - BusyShare)
            || decoder.Child.ProcessorTime - decoderTime > (now - since) * BusyShare)
        {
            throw new CaptureException(
                $"{settings.DisplayName}: the stream has fallen behind; use the camera's sub-stream or a lower frame rate.");
        }

        // Nothing holds the frames up, so the stamps run slow, as when a camera slows down at night and counts on as by day.
        stamps = null;
        return byArrival;
    }
}
