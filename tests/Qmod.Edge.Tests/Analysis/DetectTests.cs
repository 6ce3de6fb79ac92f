using System.Text.Json;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Edge.Commands;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Service;

namespace Qmod.Edge.Tests.Analysis;

public class DetectTests : AnalysisTest
{
    [Fact]
    public void ADetectionHasAMaskOnTheObjectAtTheInputsSize()
    {
        Scene scene = Parked with { Width = 480, Height = 270 };
        JsonElement[] lines = JsonLines("detect", WriteScene(scene), "--out", At("new/out"));

        JsonElement first = lines[0], summary = lines[^1];
        int frame = first.GetProperty("frame").GetInt32();
        Assert.InRange(frame, 25, 45);
        Assert.InRange(first.GetProperty("change_frame").GetInt32(), 0, frame);
        Assert.True(first.GetProperty("log_lambda").GetDouble() >= new DetectorSettings().Threshold);
        Assert.Equal(55, summary.GetProperty("frames").GetInt32());
        Assert.Equal(OfType(lines, "detection").Length, summary.GetProperty("detections").GetInt32());
        Assert.Equal(480, ImageFile.Read(first.GetProperty("overlay").GetString()!).Width);

        GreyImage mask = ImageFile.ReadGrey(first.GetProperty("mask").GetString()!);
        byte[] truth = new byte[480 * 270];
        SceneRenderer renderer = new(scene);
        renderer.Render(frame);
        renderer.CopyMask(truth);
        Assert.Equal((480, 270), (mask.Width, mask.Height));
        Assert.InRange(mask.Pixels.Zip(truth).Where(pair => pair.First != 0).Average(pair => pair.Second / 255.0), 0.5, 1);
    }

    [Fact]
    public void AVisitIsConfirmedAfterItsAlarmAndEndsAtItsLastMotionAlikeOnEachRun()
    {
        string input = WriteScene(Parked);
        JsonElement[] Run() => JsonLines("detect", input, "--out", At("out"), "--report");
        JsonElement[] lines = Run();

        int FrameOf(string type) => OfType(lines, type)[0].GetProperty("frame").GetInt32();
        Assert.InRange(FrameOf("visit"), FrameOf("detection"), FrameOf("detection") + 20);
        Assert.Equal(54, FrameOf("visit_end"));
        Assert.Equal(1, Assert.Single(OfType(lines, "visit_end")).GetProperty("visit").GetInt32());
        Assert.Contains("<tr><td>1<td>", File.ReadAllText(At("out/report.html")));
        Assert.Equal(lines.Select(line => line.GetRawText()), Run().Select(line => line.GetRawText()));
    }

    [Fact]
    public void TheTraceHasEveryFrameAndDoesNotDependOnThreads()
    {
        string input = WriteScene(Parked);
        Succeed("detect", input, "--out", At("out"), "--trace", At("one.csv"));
        Succeed("detect", input, "--out", At("out"), "--trace", At("two.csv"), "--threads", "2");

        string[] rows = File.ReadAllLines(At("one.csv"));
        Assert.Equal("frame,time,residual,f,change_frame,log_lambda", rows[0]);
        Assert.Equal(56, rows.Length);
        Assert.StartsWith("30,1.000,", rows[31], StringComparison.Ordinal);
        Assert.Equal(rows, File.ReadAllLines(At("two.csv")));
    }

    [Fact]
    public void TheReportNeedsNoOtherFileAndKeepsUsersTextAsText()
    {
        string configuration = WriteText("qmod.toml", "[[zone]]\nname = '<b>yard'\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n");
        JsonElement[] lines = JsonLines(
            "detect", WriteScene(Parked, "<script>.y4m"), "--out", At("out"), "--config", configuration, "--report");

        string page = File.ReadAllText(At("out/report.html"));
        Assert.Equal("<b>yard", lines[0].GetProperty("zones")[0].GetString());
        Assert.Equal(3, page.Split("<svg").Length - 1);
        Assert.Equal(OfType(lines, "detection").Length, page.Split("src=\"data:image/jpeg").Length - 1);
        Assert.Contains("&lt;b&gt;yard", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<b>|href=|src=\"(?!data:)", page);
    }

    [Fact]
    public void AZoneIsEnteredWhenItsConditionsAreMet()
    {
        string configuration = WriteText("qmod.toml", """
            zone = [
              { name = 'staying', min_time = 0.3, polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] },
              { name = 'leaving', direction = 'left', polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] },
            ]
            """);
        JsonElement[] lines = JsonLines("detect", WriteScene(Parked), "--out", At("out"), "--config", configuration);

        JsonElement alarm = Assert.Single(OfType(lines, "detection")), entry = Assert.Single(OfType(lines, "zone_enter"));
        Assert.Equal(0, alarm.GetProperty("zones").GetArrayLength());
        Assert.Equal(("staying", 1), (entry.GetProperty("zone").GetString(), entry.GetProperty("object").GetInt32()));
        Assert.InRange(entry.GetProperty("frame").GetInt32() - alarm.GetProperty("frame").GetInt32(), 9, 10);
    }

    [Fact]
    public void ATruncatedRecordingFailsButKeepsItsTraceAndReport()
    {
        string input = WriteScene(Parked with { Frames = 6 });
        File.WriteAllBytes(input, File.ReadAllBytes(input)[..^100]);

        AssertRefused(1, "truncated", "detect", input, "--trace", At("trace.csv"), "--report", At("page.html"));

        Assert.Equal(6, File.ReadAllLines(At("trace.csv")).Length);
        Assert.Contains("not read to its end", File.ReadAllText(At("page.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void WrongArgumentsAreRefusedAndTheInputSurvives()
    {
        string input = WriteScene(Parked with { Frames = 2 });
        long length = new FileInfo(input).Length;
        File.CreateSymbolicLink(At("link"), input);

        AssertRefused(2, "--trace", "detect", input, "--trace", At("link"));
        AssertRefused(2, "--report", "detect", input, "--report", input);
        AssertRefused(2, "--threads", "detect", input, "--threads", "0");
        AssertRefused(2, "exhaustive", "detect", input, "--mode", "quick");
        AssertRefused(2, "--out", "detect", input, "--out", "");
        AssertRefused(2, "none.toml", "detect", input, "--config", At("none.toml"));
        AssertRefused(1, "none.mp4", "detect", At("none.mp4"));
        AssertRefused(1, "folder", "detect", input, "--trace", At("."));
        Assert.Equal(length, new FileInfo(input).Length);
    }

    [Fact]
    public void QuietFramesAllocateNothing()
    {
        long Allocated(int frames)
        {
            using Recording recording = Recording.Open(WriteScene(new Scene { Width = 96, Height = 64, Frames = frames }));
            DetectionRun run = new(
                "quiet", new DetectorSettings { WorkingWidth = 96 }, new VisitSettings(),
                () => At("out"), new(_ => { }, true, []));
            long before = GC.GetAllocatedBytesForCurrentThread();
            run.Watch(recording, CancellationToken.None);
            Assert.Equal((frames, 0), (run.Result.Frames, run.Result.Detections));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(20);
        // The smallest object takes 24 bytes. The margin is for the runtime, which allocates a little as it recompiles.
        Assert.InRange(Allocated(520) - Allocated(20), long.MinValue, 500 * 8);
    }
}
