using System.Globalization;
using System.Text;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>What a player would find in a file, according to ffprobe.</summary>
internal static class VideoProbe
{
    public static string[] Ask(string file, string entries, params string[] options)
    {
        string[] arguments = ["-v", "quiet", .. options, "-show_entries", entries, "-of", "default=nw=1:nk=1", file];
        return Encoding.UTF8.GetString(Programs.Run("ffprobe", arguments).Output)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    public static double[] Numbers(string file, string entries, params string[] options) =>
        [.. Ask(file, entries, options).Select(line => double.Parse(line, CultureInfo.InvariantCulture))];

    public static double[] FrameTimes(string video) => Numbers(video, "frame=pts_time", "-select_streams", "v");

    /// <summary>It looks only when the file has changed, lest ffprobe starve an ffmpeg of the lowest priority.</summary>
    public static void AwaitFile(string path, Func<bool> isReady)
    {
        long seen = 0;
        Waiting.Until(() => File.Exists(path) && seen != (seen = new FileInfo(path).Length) && isReady());
    }

    /// <summary>A fragmented file does not state how many frames it has.</summary>
    public static bool HasIndex(string video) => Ask(video, "stream=nb_frames", "-select_streams", "v") is [var stated]
        && stated == FrameTimes(video).Length.ToString(CultureInfo.InvariantCulture);
}
