using System.IO.Compression;
using System.Text.Json.Nodes;
using Qmod.Storage;

namespace Qmod.Edge.Tests;

public sealed class WebVisitTests : IDisposable
{
    private readonly WebBench web = new();

    public void Dispose() => web.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task ThePagesListTheSameVisitsAsTheCommandLine(int seed)
    {
        // The first third is from before there were visits. Later ones overlap, and some events are gone or damaged.
        (Random random, DateTimeOffset time, long[] open) = (new(seed), EventRecord.EarliestRealTime, [100, 100]);
        for (long sequence = 1; sequence <= 300; sequence++)
        {
            bool isNew = random.Next(2) == 0;
            time = time.AddSeconds(sequence < 100 ? random.GetItems([5, 30, 60, 2000], 1)[0] : 10);
            open = isNew && sequence >= 100 ? [open[1], sequence] : open;
            string folder = web.Save(WebBench.Event(sequence) with
            {
                Visit = sequence < 100 ? null : open[isNew ? 1 : random.Next(2)],
                Time = time,
                End = new EventEnd(time.AddSeconds(random.Next(3) == 0 ? 90 : 2), 0, 0, EndReason.Finished),
                Confirmed = sequence < 100 ? null : random.Next(3) > 0,
            });
            if (random.Next(20) == 0)
                File.WriteAllText(Path.Combine(folder, EventLayout.Record), "{");
        }

        await web.SignIn();
        List<(long, double?)> listed = [];
        for (string? before = ""; before is not null;)
        {
            JsonNode page = await web.Json($"/api/visits?before={before}");
            listed.AddRange(page["visits"]!.AsArray().Select(visit => ((long)visit!["number"]!, (double?)visit["seconds"])));
            before = (string?)page["next"];
        }

        Assert.True(listed.Count > 60);
        Assert.Equal(
            VisitReader.Gather(EventReader.ReadAll(web.Store)).Select(visit => visit.Record).Where(visit => visit.Confirmed)
                .Select(visit => (visit.Visit, visit.Seconds)).OrderDescending(),
            listed);
    }

    [Fact]
    public async Task EachFilterPicksItsOwnAndFollowsTheStore()
    {
        File.AppendAllText(web.ConfigFile, "[location]\ntime_zone = 'Etc/GMT+3'\n");
        web.Save(WebBench.Event(1) with { Classes = ["person", "animal"], Zones = ["gate"] });
        web.Save(WebBench.Event(2) with { Classes = ["unknown"], Confirmed = false });
        web.Save(WebBench.Event(3) with { Input = "door" });
        web.Save(WebBench.Event(4) with { Kind = EventKind.CameraCovered, Visit = null });
        await web.SignIn();
        foreach ((string query, string numbers) in new[]
        {
            ("", "4 3 1"), ("unconfirmed=on", "4 3 2 1"), ("who=animal", "1"), ("who=unknown&unconfirmed=on", "3 2"),
            ("who=input", "3"), ("who=camera", "4"), ("zone=Gate", "1"), ("day=2025-12-31", "1"), ("mark=kept", ""),
        })
        {
            Assert.Equal((query, numbers), (query, await List(query)));
        }

        JsonNode unconfirmed = await web.Json("/api/visits/main/2");
        Assert.Equal(("main/3", "main/1"), ((string?)unconfirmed["newer"], (string?)unconfirmed["older"]));
        await web.Status("/api/visits/main/2/marks", """{"kept":true}""");
        Assert.Equal(409, await web.Status("/api/visits/main/2/delete", "{}"));
        Assert.Equal(200, await web.Status("/api/visits/main/4/delete", "{}"));
        Assert.Equal(("3 2 1", "2", 404), (await List(""), await List("mark=kept"), await web.Status("/api/visits/main/4")));

        Directory.Delete(web.Store, recursive: true);
        web.Save(WebBench.Event(9) with { Sequence = 1, Visit = 1, Classes = ["vehicle"] });
        Assert.Equal("1", await List("who=vehicle"));
    }

    [Fact]
    public async Task RemediesCountWhatTheyWouldHaveRemoved()
    {
        EventBox corner = new(80, 10, 10, 10), path = new(10, 60, 20, 30);
        void Save(long sequence, EventBox box, double area, double? peak, string name = "unknown", bool confirmed = true) =>
            web.Save(WebBench.Event(sequence) with
            {
                Box = corner,
                Area = 0.005,
                LaterMasks = [new LaterMask(EventLayout.LaterMask(1), 0, 1, box, area)],
                PeakLogLambda = peak,
                Classes = [name],
                Confirmed = confirmed,
            });
        Save(1, corner, 0.01, 50, confirmed: false);
        Save(2, path, 0.005, 40, confirmed: false);
        Save(3, path, 0.05, 70, "person");
        Save(4, corner, 0.05, 900);
        Save(5, path, 0.05, 200); // It would still alarm, but not be confirmed.
        Save(6, path, 0.002, null, "animal");
        web.Save(WebBench.Event(7) with { Input = "door" });
        await web.SignIn();
        await web.Status("/api/visits/main/1/marks", """{"false_alarm":true}""");

        JsonNode report = await web.Json("/api/visits/main/1/remedies");

        static string Values(JsonNode? node) => node is JsonObject fields
            ? string.Join(' ', fields.Where(field => field.Value is not null).Select(field => Values(field.Value)))
            : node!.ToJsonString();
        Assert.Equal("1 5 1", Values(report["stored"]));
        Assert.Equal(
            ["[[0.77,0.07],[0.93,0.07],[0.93,0.23],[0.77,0.23]] 1 1 0 0", "0.012 1 1 1 0", "0.5 1 1 1 1"],
            report["remedies"]!.AsArray().Select(Values));
    }

    [Fact]
    public async Task OnlyAnEventsOwnFilesAreSentAndAVideoInRanges()
    {
        await web.SignIn();
        string folder = web.Save(WebBench.Event(1) with { Files = new() { Best = EventLayout.Best, Video = EventLayout.Video } });
        File.WriteAllText(Path.Combine(folder, "video.mp4"), "0123456789");
        File.WriteAllText(Path.Combine(folder, "notes.jpg"), "private");
        File.CreateSymbolicLink(Path.Combine(folder, "best.jpg"), web.ConfigFile);

        foreach (string name in (string[])["best.jpg", "notes.jpg", "..%2F..%2F..%2Fqmod.toml", "%2e%2e/%2e%2e/qmod.toml", "%00"])
            Assert.InRange(await web.Status($"/events/main/1/{name}"), 400, 404);
        foreach ((string range, string bytes) in new[] { ("2-4", "234"), ("8-", "89"), ("-3", "789"), ("10-", "") })
            Assert.Equal(bytes, await web.Text("/events/main/1/video.mp4", header: ("Range", $"bytes={range}")));
        HttpContent download = (await web.Ask("/api/visits/main/1/files.zip")).Content;
        using ZipArchive zip = new(await download.ReadAsStreamAsync(TestContext.Current.CancellationToken));
        Assert.Equal(["event.json", "video.mp4", "events.csv", "visits.csv"], zip.Entries.Select(entry => entry.Name));
    }

    private async Task<string> List(string query) =>
        string.Join(' ', (await web.Json($"/api/visits?{query}"))["visits"]!.AsArray().Select(visit => visit!["number"]));
}
