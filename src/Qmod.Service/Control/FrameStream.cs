using Qmod.Vision;

namespace Qmod.Service;

/// <summary>What a reply says of the plain frame whose planes follow it, unpadded.</summary>
/// <param name="Ticks">When it was captured.</param>
/// <param name="Lost">How many frames before it were left out, because the client was slow.</param>
internal sealed record FrameHeader(PixelFormat Format, bool IsFullRange, double PixelAspect, long Ticks, long Lost);

/// <summary>Answers <see cref="ControlAction.Frames"/>, with one reply after another until the client hangs up.</summary>
internal static class FrameStream
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    /// <summary>A client that has hung up is noticed only at the next frame.</summary>
    private static readonly TimeSpan Handover = TimeSpan.FromSeconds(2);

    public static void Send(DetectionService service, Stream client)
    {
        void Reply(ControlReply reply) => ControlJson.WriteLine(client, reply, ControlJson.Default.ControlReply);
        if (!SpinWait.SpinUntil(service.Tap.TryOpen, Handover))
        {
            Reply(new ControlReply(Error: "The camera is being recorded already. Wait until that has ended."));
            return;
        }

        try
        {
            while (service.Tap.Take(Patience) is var (picture, time, aspect, lost))
            {
                FrameHeader header = new(picture.Format, picture.IsFullRange, aspect, time.Ticks, lost);
                Reply(new ControlReply(Width: picture.Width, Height: picture.Height) { Frame = header });
                for (int plane = 0; plane < picture.Format.PlaneCount(); plane++)
                    client.Write(picture.View[plane].Bytes);
            }

            Reply(new ControlReply(Error: "The service has no picture from its camera. 'qmod status' says why."));
        }
        finally
        {
            service.Tap.Close();
        }
    }
}
