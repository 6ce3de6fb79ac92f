using Qmod.Tests;

namespace Qmod.Storage.Tests;

public sealed class EventReaderTests : IDisposable
{
    // Version 1 as released. Cards in the field hold records like this one, so it must always be readable.
    private const string Version1 = """
        {"version":1,"sequence":1,"kind":"motion","time":"2030-06-01T12:00:00.25+00:00","change_time":"2030-06-01T12:00:00+00:00",
        "frame":63,"change_frame":56,"camera":"/dev/video0","width":640,"height":480,"log_lambda":41.2,"threshold":30,
        "box":{"x":10,"y":20,"width":30,"height":40},"area":0.003,"zones":["gate"],"switch_latency_ms":12.5,
        "files":{"mask":"mask.png","change":"change.jpg","alarm":"alarm.jpg"},
        "later_masks":[{"file":"mask-001.png","frame":93,"seconds":1,"box":{"x":50,"y":20,"width":30,"height":40},"area":0.004}],
        "end":{"time":"2030-06-01T12:00:02.25+00:00","frame":123,"seconds":2,"reason":"camera_lost"}}
        """;

    private readonly ScratchDirectory scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ReadsAndWritesVersion1()
    {
        Write(1, Version1);
        Assert.Equal(Version1.Replace("\n", ""), EventReader.Read(scratch.Path, 1)!.Record.ToJson());
    }

    [Fact]
    public void IgnoresFieldsAddedLater()
    {
        Write(1, Version1.Replace("\"frame\":63", "\"speed\":3,\"frame\":63"));
        Assert.Equal(63, EventReader.Read(scratch.Path, 1)!.Record.Frame);
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2", "Upgrade qmod")]
    [InlineData("\"zones\":[\"gate\"]", "\"zones\":null", "damaged")]
    [InlineData("\"mask.png\"", "\"../../other.png\"", "damaged")]
    [InlineData("\"mask-001.png\"", "\"../x.qmod-tmp\"", "damaged")]
    [InlineData("\"camera_lost\"}}", "\"came", "damaged")]
    public void SkipsARecordThatItCannotTrustAndSaysWhy(string from, string to, string reason)
    {
        Write(1, Version1.Replace(from, to));
        Write(2, Version1);
        List<string> skipped = [];
        Assert.EndsWith("00000002", Assert.Single(EventReader.ReadAll(scratch.Path, skipped.Add)).Folder);
        Assert.Contains(reason, Assert.Single(skipped));
    }

    [Fact]
    public void AMissingDirectoryOrEventIsNoError()
    {
        Assert.Empty(EventReader.ReadAll(scratch["absent"]));
        Assert.Null(EventReader.Read(scratch.Path, 7));
    }

    private void Write(long sequence, string json) =>
        File.WriteAllText(
            Path.Combine(Directory.CreateDirectory(EventLayout.Folder(scratch.Path, sequence)).FullName, EventLayout.Record),
            json);
}
