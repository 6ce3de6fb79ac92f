using System.Globalization;
using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>What the first line of a Y4M stream says.</summary>
/// <param name="FramesPerSecond">Null if it states none, or an absurd one.</param>
/// <param name="FrameBytes">Can exceed what <paramref name="Format"/> needs: planes that are not used come last.</param>
internal sealed record Y4mHeader(
    PixelFormat Format, int Width, int Height, double? FramesPerSecond, bool IsFullRange, int FrameBytes)
{
    public static ReadOnlySpan<byte> Magic => "YUV4MPEG2"u8;

    public double PixelAspect { get; init; } = 1;

    /// <param name="fields">The line after <see cref="Magic"/>.</param>
    /// <exception cref="FormatException">The line is wrong. The message says how.</exception>
    public static Y4mHeader Parse(string fields)
    {
        long? width = null, height = null;
        (double? rate, string colours, bool isFullRange, double aspect) = (null, "420", false, 1);
        foreach (string field in fields.Split([' ', '\r'], StringSplitOptions.RemoveEmptyEntries))
        {
            switch (field[0])
            {
                case 'W': width = Number(field[1..], "width"); break;
                case 'H': height = Number(field[1..], "height"); break;
                case 'F': rate = Rate(field[1..]); break;
                case 'A': aspect = Aspect(field[1..]); break;
                case 'C': colours = field[1..]; break;
                case 'X': isFullRange |= field == "XCOLORRANGE=FULL"; break;
            }
        }

        if (width is null || height is null)
            throw new FormatException("the Y4M header gives no width or no height; convert the video again");
        if (FrameLimits.Objection(width.Value, height.Value) is { } objection)
            throw new FormatException(objection);
        (PixelFormat format, int frameBytes) = Layout(colours, (int)width, (int)height);
        return new Y4mHeader(format, (int)width, (int)height, rate, isFullRange, frameBytes) { PixelAspect = aspect };
    }

    private static (PixelFormat Format, int FrameBytes) Layout(string colours, int width, int height)
    {
        (PixelFormat format, int unusedBytes) = colours switch
        {
            "420" or "420jpeg" or "420mpeg2" or "420paldv" => (PixelFormat.Yuv420, 0),
            "422" => (PixelFormat.Yuv422, 0),
            "444" => (PixelFormat.Yuv444, 0),
            "444alpha" => (PixelFormat.Yuv444, width * height),
            "mono" => (PixelFormat.Grey, 0),
            "411" => (PixelFormat.Grey, (width + 3) / 4 * 2 * height),
            _ => throw new FormatException(
                $"the Y4M colour space {Quote(colours)} is not an 8-bit one; convert it with ffmpeg's -pix_fmt yuv420p"),
        };
        return (format, format.PackedSize(width, height) + unusedBytes);
    }

    private static double? Rate(string text)
    {
        string[] parts = text.Split(':', 2);
        long frames = Number(parts[0], "frame rate"), seconds = parts.Length == 2 ? Number(parts[1], "frame rate") : 1;
        double rate = (double)frames / seconds;
        return Timeline.IsCredible(rate) ? rate : null;
    }

    /// <summary>One that is unknown, written 0:0, or absurd counts as square.</summary>
    private static double Aspect(string text) => text.Split(':') is [var across, var down]
        && long.TryParse(across, CultureInfo.InvariantCulture, out long width)
        && long.TryParse(down, CultureInfo.InvariantCulture, out long height)
        && (double)width / height is >= 0.2 and <= 5 and double aspect ? aspect : 1;

    private static long Number(string text, string meaning) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw new FormatException($"the Y4M {meaning} {Quote(text)} is not a usable number; convert the video again");

    private static string Quote(string text) => $"'{string.Concat(text.Take(24).Select(c => char.IsControl(c) ? '?' : c))}'";
}
