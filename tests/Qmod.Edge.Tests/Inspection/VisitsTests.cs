using System.IO.Compression;
using System.Text.Json;
using Qmod.Edge.Tests.Analysis;
using Qmod.Storage;

namespace Qmod.Edge.Tests.Inspection;

public sealed class VisitsTests : AnalysisTest
{
    private static readonly DateTimeOffset Noon = new(2026, 3, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly string directory;
    private long sequence;

    public VisitsTests()
    {
        directory = At("storage");

        // The first three are as earlier releases wrote them.
        Add(0, null, null);
        Add(10, null, null, "gate");
        Add(60, null, null);
        Add(100, 4, "vehicle", rating: 9);
        Add(101, 5, "unknown", isConfirmed: false);
        Add(102, 4, "person", "gate", rating: 1);
        Add(103, 4, "person", rating: 2);
    }

    [Theory]
    [InlineData("", "1 3 4")]
    [InlineData("list --unconfirmed", "1 3 4 5")]
    [InlineData("--class person", "4")]
    [InlineData("--class unknown", "1 3")]
    [InlineData("--zone GATE", "1 4")]
    [InlineData("--since 2026-03-01T12:00:30Z --until 2026-03-01T12:01:30Z", "3")]
    [InlineData("--after 1 --kind motion", "3 4")]
    [InlineData("--last 2", "3 4")]
    public void FiltersPickVisits(string options, string expected) =>
        Assert.Equal(expected, Numbers(options.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    [Fact]
    public void AVisitHasAllItsEventsAndTheBestPictureOfItsGravest()
    {
        JsonElement visit = Assert.Single(Visits("show", "last"));

        Assert.Equal("""["person","vehicle"]""", visit.GetProperty("classes").GetRawText());
        Assert.Equal(("[4,6,7]", 5), (visit.GetProperty("events").GetRawText(), visit.GetProperty("seconds").GetDouble()));
        Assert.Equal(Path.Combine(EventLayout.Folder(directory, 7), EventLayout.Best), visit.GetProperty("best").GetString());
    }

    [Fact]
    public void TheTableIsInTheConfiguredTimeZone()
    {
        string configuration = WriteText("a.toml", "storage.directory = 'storage'\nlocation.time_zone = 'Asia/Tokyo'");
        Assert.Matches(
            @"\n +4  2026-03-01 21:01:40 +5\.0 s +3  person and vehicle in gate\n$",
            Succeed("visits", "--config", configuration));
    }

    [Fact]
    public void TheLastVisitIsWholeHoweverManyEventsItHas()
    {
        for (int second = 0; second < 150; second++)
            Add(200 + second, 8, "vehicle");
        Assert.Equal(150, Assert.Single(Visits("--last", "1")).GetProperty("events").GetArrayLength());
    }

    [Fact]
    public void AnExportHoldsWholeVisitsAndReadsLikeAStore()
    {
        Succeed("visits", "export", At("people.zip"), "--class", "person", "--directory", directory);
        ZipFile.ExtractToDirectory(At("people.zip"), At("unpacked"));

        JsonElement visit = Assert.Single(JsonLines("visits", "--directory", At("unpacked")));
        Assert.Equal("[4,6,7]", visit.GetProperty("events").GetRawText());
        Assert.EndsWith(
            ",5,true,\"person;vehicle\",\"gate\",\"4;6;7\",false,false",
            File.ReadAllLines(At("unpacked/visits.csv"))[1]);
        Assert.EndsWith(",4,\"vehicle\",true", File.ReadAllLines(At("unpacked/events.csv"))[1]);
    }

    [Fact]
    public void AKeptVisitIsListedAsSuchUntilItIsReleased()
    {
        string Kept(params string[] words) => string.Join(
            ' ', Visits(words).Where(each => each.GetProperty("kept").GetBoolean()).Select(each => each.GetProperty("visit")));
        foreach (string visit in new[] { "1", "5", "last" })
            Succeed("visits", "keep", visit, "--directory", directory);
        Assert.Equal("1 4 5", Kept());
        Assert.Contains("in gate (kept)", Succeed("visits", "--directory", directory));

        Succeed("visits", "release", "4", "--directory", directory);
        Assert.Equal("1 5", Kept());
        Assert.Equal(2, Visits("--kept").Length);
    }

    [Fact]
    public void AFalseAlarmIsListedAsSuchUntilItIsUnmarked()
    {
        foreach (string visit in new[] { "4", "5" })
            Succeed("visits", "mark-false", visit, "--directory", directory);
        Assert.Equal("4 5", Numbers("--false-alarms"));
        Assert.Contains("in gate (false alarm)", Succeed("visits", "--directory", directory));
        Succeed("visits", "unmark-false", "5", "--directory", directory);
        Assert.Equal(
            [false, false, true, false], Visits("--unconfirmed").Select(each => each.GetProperty("false_alarm").GetBoolean()));
    }

    [Fact]
    public void DeletingTakesOneWholeVisitAndNeverAKeptOne()
    {
        Succeed("visits", "keep", "3", "--directory", directory);
        AssertRefused(1, "Visit 3 is kept", "visits", "delete", "3", "--directory", directory);

        // Events 2 and 6 are in visits of other numbers.
        AssertRefused(1, "There is no visit 2", "visits", "delete", "2", "--directory", directory);
        AssertRefused(1, "There is no visit 6", "visits", "delete", "6", "--directory", directory);
        Assert.Equal("Visit 4 is deleted.\n", Succeed("visits", "delete", "last", "--directory", directory));
        Succeed("visits", "delete", "1", "--directory", directory);
        Assert.Equal([3, 5], EventReader.Sequences(directory));
    }

    [Theory]
    [InlineData("visits", "Drive", "1 4 8")]
    [InlineData("visits", "gate", "1 4 8")]
    [InlineData("events", "drive", "2 6 8")]
    public void ARenamedZoneKeepsItsHistory(string command, string zone, string expected)
    {
        Add(300, 8, "person", "drive");
        string configuration = WriteText("a.toml", """
            storage.directory = 'storage'
            storage.zones = ['gate']
            zone = [{ name = 'drive', former_names = ['Gate'], polygon = [[0, 0], [1, 0], [1, 1]] }]
            """);
        Assert.Equal(expected, string.Join(' ', JsonLines(command, "--zone", zone, "--config", configuration)
            .Select(each => each.GetProperty(command == "visits" ? "visit" : "sequence"))));
    }

    private string Numbers(params string[] words) => string.Join(' ', Visits(words).Select(each => each.GetProperty("visit")));

    private JsonElement[] Visits(params string[] words) => JsonLines(["visits", .. words, "--directory", directory]);

    private void Add(int second, long? visit, string? name, string? zone = null, double? rating = null, bool isConfirmed = true)
    {
        EventRecord record = new()
        {
            Sequence = ++sequence,
            Time = Noon.AddSeconds(second),
            End = new EventEnd(Noon.AddSeconds(second + 2), 0, 2, EndReason.Finished),
            Zones = zone is null ? [] : [zone],
            Files = new EventFiles { Best = EventLayout.Best },
            Visit = visit,
            Classes = name is null ? null : [name],
            Confirmed = visit is null ? null : isConfirmed,
            BestRating = rating,
        };
        string folder = Directory.CreateDirectory(EventLayout.Folder(directory, sequence)).FullName;
        File.WriteAllText(Path.Combine(folder, EventLayout.Record), record.ToJson());
        File.WriteAllText(Path.Combine(folder, EventLayout.Best), "");
    }
}
