using System.Text.Json;
using Qmod.Edge.Commands;
using Qmod.Imaging;
using Qmod.Scenes;
using Qmod.Tests;

namespace Qmod.Edge.Tests.Analysis;

public class CardTests : AnalysisTest
{
    [Fact]
    public void ACardGivesOneTableAndOneReportAndGoesOnPastABrokenFile()
    {
        Directory.CreateDirectory(At("card/north"));
        string video = WriteScene(Parked, "card/north/1.y4m");
        File.SetLastWriteTime(video, new DateTime(2026, 3, 1, 6, 0, 2));
        File.WriteAllBytes(At("card/=<b>.y4m"), File.ReadAllBytes(video)[..^100]);
        WriteText("card/north/0.mp4", "no video");
        WriteText("card/north/1.jpg", "a thumbnail");
        JsonElement alone = OfType(JsonLines("detect", video, "--out", At("alone")), "visit_end")[0];

        (int status, string output, string error) = Run("detect", At("card"), "--out", At("out"), "--json", "--jobs", "3");

        JsonElement[] lines = [.. output.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line))];
        Assert.Equal(1, status);
        Assert.Matches("^note: Thumbnails.*1.jpg.\nwarning: .*truncated.*\nwarning: .*0.mp4.*\nqmod: 2 of 3 recordings", error);
        Assert.Equal(["=<b>.y4m", "north/0.mp4", "north/1.y4m"], OfType(lines, "recording").Select(RecordingOf));
        Assert.All(OfType(lines, "detection"), line =>
            Assert.Equal(At($"out/{RecordingOf(line)}-qmod"), Path.GetDirectoryName(line.GetProperty("mask").GetString())));
        int Count(string name) => lines[^1].GetProperty(name).GetInt32();
        Assert.Equal((109, 2, 3), (Count("frames"), Count("visits"), Count("recordings")));
        Assert.Equal((2, 1), (Count("failed"), Count("left_out")));

        string[][] rows = [.. File.ReadAllLines(At("out/visits.csv")).Select(row => row.Split(','))];
        string Cell(string column) => rows[2][Array.IndexOf(rows[0], column)].Trim('"');
        Assert.Equal(["recording", "\"'=<b>.y4m\"", "\"north/1.y4m\""], rows.Select(row => row[0]));
        Assert.Equal(("2026-03-01 06:00:01", "54", "file"), (Cell("end"), Cell("end_frame"), Cell("time_source")));
        Assert.Equal(alone.GetProperty("classes")[0].GetString(), Cell("classes"));
        Assert.Equal(alone.GetProperty("start_frame").ToString(), Cell("start_frame"));
        Assert.Equal(Parked.Width, ImageFile.Read(At($"out/{Cell("picture")}")).Width);
        Assert.Equal(2, File.ReadAllLines(At("alone/visits.csv")).Length);

        string page = File.ReadAllText(At("out/report.html"));
        Assert.Equal(2, page.Split("src=\"data:image/jpeg").Length - 1);
        Assert.Contains("0.mp4: is not a video", page, StringComparison.Ordinal);
        Assert.DoesNotMatch("<script|<b>|href=|src=\"(?!data:)", page);
    }

    [Fact]
    public void ABurstOfPhotosIsDatedByItsExif()
    {
        Directory.CreateDirectory(At("card"));
        SceneRenderer renderer = new(Parked);
        for (int photo = 0; photo < 12; photo++)
        {
            using MemoryStream jpeg = new();
            Jpeg.Write(jpeg, renderer.Render(photo < 3 ? photo : 18 + 3 * photo));
            DateTime taken = new(2026, 3, 1, photo < 3 ? 4 : 23, 0, photo / 3);
            File.WriteAllBytes(At($"card/IMG_{photo}.JPG"), ExifNotes.AddToJpeg(jpeg.ToArray(), taken: taken));
        }

        string[] said = Succeed("detect", At("card"), "--out", At("out")).Split('\n');

        Assert.Equal("IMG_0.JPG (2026-03-01 04:00:00): nothing.", said[0]);
        Assert.Matches(@"^IMG_3.JPG \(2026-03-01 23:00:01\): (?!nothing)", said[1]);
        Assert.StartsWith("2 recordings, 12 frames,", said[2], StringComparison.Ordinal);
        AssertRefused(2, "--trace", "detect", At("card"), "--trace", At("trace.csv"));
    }

    [Fact]
    public void OtherInputsResultsAreNeverReplaced()
    {
        string FolderFor(string input) =>
            JsonLines("detect", input, "--out", At("out"), "--report")[^1].GetProperty("folder").GetString()!;
        string input = WriteScene(Parked with { Frames = 2 });
        Assert.Equal((At("out"), At("out")), (FolderFor(input), FolderFor(input)));
        string report = File.ReadAllText(At("out/report.html"));

        // As when the next card is put in the same slot.
        Assert.Equal(At("out/scene-qmod"), FolderFor(WriteScene(Parked with { Frames = 3 })));
        Assert.Equal(At("out/scene-qmod-2"), FolderFor(WriteScene(Parked with { Frames = 4 })));
        Assert.Equal(report, File.ReadAllText(At("out/report.html")));
    }

    [Fact]
    public void WithoutANameEachRunGetsANewFolderAndUnmarkedResultsAreRespected()
    {
        Directory.CreateDirectory(At("old"));
        WriteText("old/000063-1-mask.png", "from an earlier release");

        Assert.Equal(At("old/a-qmod"), new ResultFolder(At("old"), "a-qmod", []).Claim());
        Assert.Equal(At("old-2"), new ResultFolder(null, At("old"), []).Claim());
        Assert.Equal(At("old-3"), new ResultFolder(null, At("old"), []).Claim());
    }

    [Fact]
    public void WhatIsNoRecordingIsRefusedBeforeWorkStarts()
    {
        string input = WriteScene(Parked with { Frames = 2 });
        Directory.CreateDirectory(At("empty"));

        AssertRefused(2, "Did you mean '--report'?", "detect", input, "--reprot");
        AssertRefused(2, "Standard input", "detect", input, "-");
        AssertRefused(2, "--jobs", "detect", input, "--jobs", "0");
        AssertRefused(1, "none.mp4: no such file", "detect", input, At("none.mp4"));
        AssertRefused(1, "holds no videos", "detect", At("empty"));
        AssertRefused(2, "not an HTML report", "detect", input, "--report", WriteText("own.html", "<!DOCTYPE html>Mine"));
    }

    [Theory]
    [InlineData(40L, 0.25, 1, "[#####---------------] 25%  3 of 40 files\e")]
    [InlineData(40L, 0.25, 10, "3 of 40 files, 30 s left")]
    [InlineData(6L, null, 600, "50%  3 of 6 files, 10 min left")]
    [InlineData(null, null, 600, "K3 files")]
    public void TheProgressLineHasABarAndAnEstimate(long? total, double? share, int seconds, string expected)
    {
        using ProgressLine progress = new(null, "files", total);
        char[] line = new char[160];

        int length = progress.Format(line, 3, share, TimeSpan.FromSeconds(seconds));

        Assert.Contains(expected, new string(line, 0, length), StringComparison.Ordinal);
    }

    private static string? RecordingOf(JsonElement line) => line.GetProperty("recording").GetString();
}
