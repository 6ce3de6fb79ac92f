using Qmod.Configuration;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>What outlasts a run: the stores and configurations of released versions.</summary>
public sealed class StoredStateTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void AFaultFollowsItsOutputToANewName()
    {
        OutputSettings relay = bench.Configuration.Outputs[0];
        ServiceOptions options = bench.Options with { CreateLine = _ => new BrokenLine() };
        using DetectionService service = new(bench.Configuration with { Outputs = [relay] }, options, bench.Log);
        service.Reload(bench.Configuration with { Outputs = [relay with { Name = "lamp" }] });
        Assert.Equal("output lamp", Assert.Single(service.Status.Faults).Source);
        service.Reload(bench.Configuration with { Outputs = [] });
        Assert.Empty(service.Status.Faults);
    }

    [Fact]
    public void AStoreOfVersionOneOpensWholeAndIsAddedTo()
    {
        const string Record = """
            {"version":1,"sequence":7,"kind":"motion","time":"2026-03-01T10:00:00.25+00:00",
            "change_time":"2026-03-01T10:00:00+00:00","frame":63,"change_frame":56,"camera":"/dev/video0","width":640,
            "height":480,"log_lambda":41.2,"threshold":30,"box":{"x":10,"y":200,"width":60,"height":140},"area":0.018,
            "zones":["Porte \u00E9"],"switch_latency_ms":12.5,"files":{"mask":"mask.png","change":null,"alarm":null},
            "later_masks":[],"end":{"time":"2026-03-01T10:00:02.15+00:00","frame":120,"seconds":1.9,"reason":"finished"}}
            """;
        string folder = Directory.CreateDirectory(bench.Scratch["store/events/00000007"]).FullName;
        File.WriteAllText(Path.Combine(folder, "event.json"), Record.ReplaceLineEndings("") + "\n");
        File.WriteAllText(Path.Combine(folder, "mask.png"), "a mask");
        File.WriteAllText(bench.Scratch["store/qmod-sequence"], "9\n");
        File.WriteAllText(bench.Scratch["store/qmod-disarmed"], "");
        AssertOpensWhole(nextSequence: 10);
    }

    [Theory]
    [InlineData("0bcd0a9")]
    [InlineData("da6cbdc")]
    public void TheSampleOfAReleasedVersionOpens(string release)
    {
        string sample = Repository.SharedOrSkip($"released/{release}");
        foreach (string file in Directory.GetFiles(sample, "*", SearchOption.AllDirectories))
        {
            string copy = bench.Scratch[Path.GetRelativePath(sample, file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.WriteAllBytes(copy, File.ReadAllBytes(file));
        }

        Assert.Equal(bench.Scratch["qmod.toml"], ConfigurationLoader.Load(bench.Scratch["qmod.toml"]).File);
        AssertOpensWhole(nextSequence: 4);
        string status = bench.Status.ToJson();
        string[] fields = File.ReadAllText(bench.Scratch["status-fields.txt"]).Trim().Split(' ');
        Assert.All(fields, field => Assert.Contains($"\"{field}\":", status));
    }

    private void AssertOpensWhole(long nextSequence)
    {
        StoredEvent[] before = bench.Saved;
        string[] files = Directory.GetFiles(bench.Scratch["store/events"], "*", SearchOption.AllDirectories);
        bench.Play(ServiceBench.Crossing(), frame =>
        {
            if (frame == 1)
                bench.Service!.SetArmed(true, "the test");
        });
        Assert.Equal("disarmed", bench.Happenings.First());
        Assert.All(files, file => Assert.True(File.Exists(file)));
        Assert.All(before.Zip(bench.Saved, (old, now) => (Old: old.Record, Now: now.Record)), pair =>
            Assert.Equal((pair.Old with { End = pair.Old.End ?? pair.Now.End }).ToJson(), pair.Now.ToJson()));
        Assert.Equal(nextSequence, bench.Saved[^1].Record.Sequence);
    }
}
