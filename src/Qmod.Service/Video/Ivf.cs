using System.Buffers.Binary;
using Qmod.Imaging;

namespace Qmod.Service;

/// <summary>Frames travel to ffmpeg as IVF, the plainest container that gives each its own time. They are 4:2:0.</summary>
internal static class Ivf
{
    public const int UnitsASecond = 1000, FrameHeaderBytes = 12;

    /// <summary>Options with which ffmpeg starts at once on standard input, and keeps every frame and its time.</summary>
    public static string[] Options(Ffmpeg ffmpeg) =>
    [
        "-hide_banner", "-loglevel", "error", "-probesize", "32", "-fpsprobesize", "0", "-threads", "1", "-f", "ivf",
        "-i", "pipe:0", ffmpeg.HasFpsMode ? "-fps_mode" : "-vsync", "passthrough",
        "-enc_time_base", $"1/{UnitsASecond}", "-filter_threads", "1",
    ];

    public static byte[] StreamHeader(int width, int height)
    {
        byte[] header = [.. "DKIF"u8, 0, 0, 32, 0, .. "I420"u8, .. new byte[20]];
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(12), (ushort)width);
        BinaryPrimitives.WriteUInt16LittleEndian(header.AsSpan(14), (ushort)height);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(16), UnitsASecond);
        BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(20), 1);
        return header;
    }

    /// <summary>The frame's planes follow it.</summary>
    public static void FillFrameHeader(FrameBuffer frame, TimeSpan time, Span<byte> destination)
    {
        BinaryPrimitives.WriteInt32LittleEndian(destination, frame.Width * frame.Height * 3 / 2);
        BinaryPrimitives.WriteInt64LittleEndian(destination[4..], (long)time.TotalMilliseconds);
    }
}
