using System.Text;
using Qmod.Vision;

namespace Qmod.Imaging;

/// <summary>Writes grey or planar YUV frames of one size as a Y4M stream. The stream stays the caller's to close.</summary>
public sealed class Y4mWriter(Stream stream, double framesPerSecond)
{
    private readonly FrameBuffer unpadded = new();

    public void Write(in FrameView frame)
    {
        if (unpadded.IsEmpty)
            WriteHeader(frame);
        else if ((frame.Format, frame.Width, frame.Height) != (unpadded.Format, unpadded.Width, unpadded.Height))
            throw new ArgumentException("Every frame of a Y4M stream has the same size and format.", nameof(frame));

        unpadded.CopyFrom(frame);
        stream.Write("FRAME\n"u8);
        for (int plane = 0; plane < frame.Format.PlaneCount(); plane++)
            stream.Write(unpadded.View[plane].Bytes);
    }

    private void WriteHeader(in FrameView frame)
    {
        string colours = frame.Format switch
        {
            PixelFormat.Grey => "mono",
            PixelFormat.Yuv420 => "420jpeg",
            PixelFormat.Yuv422 => "422",
            PixelFormat.Yuv444 => "444",
            _ => throw new ArgumentException($"Y4M cannot hold {frame.Format} frames.", nameof(frame)),
        };
        string rate = double.IsInteger(framesPerSecond) ? $"{framesPerSecond}:1" : $"{Math.Round(framesPerSecond * 1001)}:1001";
        string range = frame.IsFullRange ? " XCOLORRANGE=FULL" : "";
        stream.Write(Encoding.ASCII.GetBytes($"YUV4MPEG2 W{frame.Width} H{frame.Height} F{rate} Ip A1:1 C{colours}{range}\n"));
    }
}
