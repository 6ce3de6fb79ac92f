using System.IO.Compression;
using System.Text.Json;
using Qmod.Edge.Commands;
using Qmod.Edge.Commands.Inspection;
using Qmod.Edge.Tests.Analysis;
using Qmod.Storage;

namespace Qmod.Edge.Tests.Inspection;

public sealed class EventsTests : AnalysisTest
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    private readonly string directory;

    public EventsTests()
    {
        directory = At("storage");
        using EventStore store =
            new(new StorageSettings { Directory = directory, MinimumFreeBytes = 0 }, TimeProvider.System, Disk.FreeBytes);
        store.Open();
        (DateTimeOffset Time, EventKind Kind, string[] Zones)[] events =
        [
            (Now.AddDays(-3), EventKind.Motion, ["gate"]),
            (Now.AddHours(-5), EventKind.CameraCovered, []),
            (DateTimeOffset.UnixEpoch, EventKind.Motion, ["=drive, \"top\"\e[2J"]),
            (Now.AddMinutes(-10), EventKind.Motion, ["gate", "path"]),
        ];
        foreach ((DateTimeOffset time, EventKind kind, string[] zones) in events)
        {
            EventRecord record = new()
            {
                Sequence = store.ReserveSequence(),
                Kind = kind,
                Time = time,
                Zones = zones,
                Camera = "/dev/video0",
                Area = 0.031,
                Files = new EventFiles(Mask: EventLayout.Mask),
            };
            store.Save(record, [new EventFile(EventLayout.Mask, new byte[] { (byte)record.Sequence })]);
        }
    }

    [Theory]
    [InlineData("", "1 2 3 4")]
    [InlineData("list --since 6h", "2 4")]
    [InlineData("--since 2000-01-01 --until 1d", "1")]
    [InlineData("--zone GATE", "1 4")]
    [InlineData("--kind camera_covered", "2")]
    [InlineData("--after 2", "3 4")]
    [InlineData("list --kind motion --last 2", "3 4")]
    public void FiltersPickEventsInTheOrderOfTheirNumbers(string options, string expected) => Assert.Equal(
        expected, Sequences(
            JsonLines(["events", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--directory", directory])));

    [Fact]
    public void TheListIsATableOfPlainText()
    {
        string configuration = WriteText("a.toml", "[storage]\ndirectory = \"storage\"");
        string[] lines = Succeed("events", "--config", configuration).TrimEnd().Split('\n');

        Assert.Equal(5, lines.Length);
        Assert.Matches(@"^ +4  \d{4}-.* open +3\.1% +motion in gate, path$", lines[4]);
        Assert.DoesNotContain(lines[3], char.IsControl);
        Assert.StartsWith(
            "No matching events", Succeed("events", "--zone", "roof", "--directory", directory), StringComparison.Ordinal);
    }

    [Fact]
    public void ShowLeadsToTheFiles()
    {
        JsonElement last = Assert.Single(JsonLines("events", "show", "last", "--directory", directory));

        Assert.Equal([4], File.ReadAllBytes(
            Path.Combine(last.GetProperty("folder").GetString()!, last.GetProperty("files").GetProperty("mask").GetString()!)));
        Assert.Contains("camera covered", Succeed("events", "show", "2", "--directory", directory), StringComparison.Ordinal);
    }

    [Fact]
    public void AnExportedZipCanBeListedAgain()
    {
        Succeed("events", "export", At("gate.zip"), "--zone", "gate", "--directory", directory);
        ZipFile.ExtractToDirectory(At("gate.zip"), At("copy"));

        Assert.Equal("1 4", Sequences(JsonLines("events", "--directory", At("copy"))));
        Assert.Equal([4], File.ReadAllBytes(At("copy/events/00000004/mask.png")));
        Assert.Equal(3, File.ReadAllLines(At("copy/events.csv")).Length);
    }

    [Theory]
    [InlineData("http://cam/k7Qf2m/stream", "http://cam/***")]
    [InlineData("rtsp://***@cam:554/k7Qf2m?***", "rtsp://***@cam:554/***")]
    public void NoExportHasTheTokenThatAnEarlierReleaseStored(string stored, string shown)
    {
        string record = Path.Combine(EventLayout.Folder(directory, 4), EventLayout.Record);
        File.WriteAllText(record, File.ReadAllText(record).Replace("/dev/video0", stored));

        Succeed("events", "export", At("all.zip"), "--directory", directory);
        ZipFile.ExtractToDirectory(At("all.zip"), At("copy"));

        Assert.Contains(shown, File.ReadAllText(At("copy/events.csv")));
        Assert.All(Directory.GetFiles(At("copy"), "*", SearchOption.AllDirectories),
            file => Assert.DoesNotContain("k7Qf2m", File.ReadAllText(file)));
    }

    [Fact]
    public void CsvKeepsTextAsTextAndReplacesNothing()
    {
        Succeed("events", "export", At("all.csv"), "--directory", directory);
        AssertRefused(1, "exists already", "events", "export", At("all.csv"), "--last", "1", "--directory", directory);

        string[] rows = File.ReadAllLines(At("all.csv"));
        Assert.Equal(5, rows.Length);
        Assert.Equal(rows[0].Count(','), rows[4].Count(','));
        Assert.Contains("\"'=drive, \"\"top\"\" [2J\"", rows[3], StringComparison.Ordinal);
    }

    [Fact]
    public void ADamagedRecordIsReportedAndTheRestAreListed()
    {
        WriteText("storage/events/00000002/event.json", "{");
        using StringWriter output = new(), error = new();

        Assert.Equal(0, CommandLine.Run(["events", "--json", "--directory", directory], output, error));

        Assert.Equal(3, output.ToString().Count('\n'));
        Assert.Contains("00000002/event.json is damaged", error.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "is not a time", "--since soon")]
    [InlineData(2, "Swap", "--since 1h --until 2h")]
    [InlineData(2, "1 or more", "--last 0")]
    [InlineData(2, "camera_frozen", "--kind cat")]
    [InlineData(2, "after 'export'", "--since 1h export a.zip")]
    [InlineData(2, ".zip or .csv", "export a.rar")]
    [InlineData(2, "or last", "show first")]
    [InlineData(1, "no event 9", "show 9")]
    public void MistakesGetOneLine(int status, string words, string arguments) =>
        AssertRefused(status, words, ["events", .. arguments.Split(' '), "--directory", directory]);

    [Theory]
    [InlineData("1.5h", "2026-03-01T10:30:00Z")]
    [InlineData("99999999999d", "0001-01-01T00:00:00Z")]
    [InlineData("2026-02-01 18:30+01:00", "2026-02-01T17:30:00Z")]
    [InlineData("2026-02-01T18:30:05Z", "2026-02-01T18:30:05Z")]
    public void TimesAreAgesOrDates(string text, string expected) => Assert.Equal(
        expected, $"{EventFilter.ParseMoment(text, new(2026, 3, 1, 12, 0, 0, default), TimeZoneInfo.Utc).UtcDateTime:s}Z");

    [Theory]
    [InlineData("today", "2026-03-01T15:00:00")]
    [InlineData("2026-03-01T18:30", "2026-03-01T09:30:00")]
    [InlineData("2026-03-01T18:30+01:00", "2026-03-01T17:30:00")]
    public void ATypedTimeIsInTheConfiguredZone(string text, string utc)
    {
        TimeZoneInfo tokyo = TimeZoneInfo.FindSystemTimeZoneById("Asia/Tokyo");
        Assert.Equal(utc, $"{EventFilter.ParseMoment(text, new(2026, 3, 1, 16, 0, 0, default), tokyo).UtcDateTime:s}");
    }

    private static string Sequences(JsonElement[] lines) => string.Join(' ', lines.Select(line => line.GetProperty("sequence")));
}
