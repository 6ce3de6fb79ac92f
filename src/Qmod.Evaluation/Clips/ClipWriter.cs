using System.ComponentModel;
using System.Diagnostics;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Evaluation;

/// <summary>Writes generated scenes as a folder of labelled clips, through ffmpeg.</summary>
public sealed class ClipWriter : IDisposable
{
    private const string Source = "qmod generate", Heading = "clip\tkind\tframes\tchange_frame\tlabels\tsource\tnote";

    private readonly string folder;
    private readonly StreamWriter table;

    public ClipWriter(string folder, IEnumerable<string> names)
    {
        this.folder = Directory.CreateDirectory(folder).FullName;
        string path = Path.Combine(folder, ClipTable.FileName);
        string[] rows = File.Exists(path) ? [.. File.ReadLines(path)] : [];
        if (rows.Take(1).Any(row => row != Heading) || !rows.Skip(1).All(row => row.Contains(Source, StringComparison.Ordinal)))
            throw new IOException($"{path}: lists clips that were not generated, and would be replaced. Choose another folder.");

        // Without a table of ours, a video that is in the way is someone's own.
        string? inTheWay = names.SelectMany(name => (string[])[$"{name}/{ClipTable.VideoName}", $"{name}/{ClipTable.TruthName}"])
            .Select(file => Path.Combine(folder, file)).FirstOrDefault(file => rows.Length == 0 && File.Exists(file));
        if (inTheWay is not null)
            throw new IOException($"{inTheWay}: was not generated, and would be replaced. Choose another folder.");
        table = new StreamWriter(path) { AutoFlush = true };
        table.WriteLine(Heading);
    }

    public void Add(string name, SceneRenderer renderer)
    {
        Scene scene = renderer.Scene;
        string clip = Directory.CreateDirectory(Path.Combine(folder, name)).FullName;
        using Encoder video = new(
            Path.Combine(clip, ClipTable.VideoName), scene.FrameRate, "libx264", "-preset", "veryfast", "-crf", "16");
        using Encoder? truth = renderer.ChangeFrame is null
            ? null
            : new(Path.Combine(clip, ClipTable.TruthName), scene.FrameRate, "ffv1");
        byte[] mask = new byte[scene.Width * scene.Height];
        for (long frame = 0; frame < scene.Frames; frame++)
        {
            video.Write(renderer.Render(frame));
            renderer.CopyMask(mask);
            truth?.Write(FrameView.Packed(PixelFormat.Grey, scene.Width, scene.Height, mask) with { IsFullRange = true });
        }

        video.Finish();
        truth?.Finish();
        string kind = renderer.ChangeFrame switch { null => "quiet", 0 => "moving", _ => "entry" };
        table.WriteLine($"{name}\t{kind}\t{scene.Frames}\t{renderer.ChangeFrame}\tmade\t{Source}\t");
    }

    public void Dispose() => table.Dispose();

    private sealed class Encoder : IDisposable
    {
        private readonly string path;
        private readonly Process process;
        private readonly Task<string> complaints;
        private readonly Y4mWriter writer;

        public Encoder(string path, double frameRate, params string[] codec)
        {
            this.path = path;
            string[] arguments =
                ["-v", "error", "-y", "-f", "yuv4mpegpipe", "-i", "pipe:0", "-threads", "1", "-c:v", .. codec, "file:" + path];
            try
            {
                process = Process.Start(
                    new ProcessStartInfo("ffmpeg", arguments) { RedirectStandardInput = true, RedirectStandardError = true })!;
            }
            catch (Win32Exception error)
            {
                throw new IOException("Writing clips needs ffmpeg; run: sudo apt install ffmpeg", error);
            }

            complaints = process.StandardError.ReadToEndAsync();
            writer = new Y4mWriter(process.StandardInput.BaseStream, frameRate);
        }

        public void Write(in FrameView frame)
        {
            try
            {
                writer.Write(frame);
            }
            catch (IOException)
            {
                throw Failure();
            }
        }

        public void Finish()
        {
            process.StandardInput.BaseStream.Dispose();
            process.WaitForExit();
            if (process.ExitCode != 0)
                throw Failure();
        }

        public void Dispose()
        {
            process.Kill();
            process.Dispose();
        }

        private IOException Failure() => new($"{path}: ffmpeg could not write it: {complaints.Result.Split('\n')[0]}");
    }
}
