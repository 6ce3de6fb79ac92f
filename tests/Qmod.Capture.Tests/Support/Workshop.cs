using System.Diagnostics;

namespace Qmod.Capture.Tests;

/// <summary>A temporary folder in which ffmpeg makes a test's input.</summary>
internal sealed class Workshop : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("qmod-capture-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    /// <summary>Input options for frames whose luma is 20 plus twice their number.</summary>
    public static string Counting(int frames, string size = "64x48", int rate = 25) =>
        $"-f lavfi -i color=s={size}:r={rate}:d={(double)frames / rate},format=yuv420p,geq=lum=20+2*N:cb=100:cr=150";

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string Ffmpeg(string arguments, string name)
    {
        using Process ffmpeg = Process.Start(
            "ffmpeg", ["-nostdin", "-v", "error", .. arguments.Split(' '), "file:" + this[name]]);
        ffmpeg.WaitForExit();
        Assert.Equal(0, ffmpeg.ExitCode);
        return this[name];
    }

    public string Pipe(string name)
    {
        using Process mkfifo = Process.Start("mkfifo", [this[name]]);
        mkfifo.WaitForExit();
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
