using System.Text.Json.Nodes;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Tests;

public sealed class WebZoneTests : IDisposable
{
    private readonly WebBench web = new();

    public void Dispose() => web.Dispose();

    [Fact]
    public async Task SavedZonesAreCheckedWrittenAndInUse()
    {
        await web.SignIn();
        using ServiceHost host =
            web.Service.Start(() => ConfigurationLoader.Load(web.ConfigFile) with { Listeners = [web.Service] });
        string before = await web.Text("/api/zones/main");
        Task<string> Add(string zones) => Save(before, before.Replace("\"zones\":[]", $"\"zones\":[{zones}]"));
        static string Zone(string polygon, string more = "") => $$"""{"name":"a.\"b","origin":9,"polygon":{{polygon}}{{more}}}""";
        const string Triangle = "[[0,0],[1,1],[0,1]]";

        Assert.StartsWith("Zone 'a.\"b': its polygon encloses nothing", await Add(Zone("[[0,0],[1,1],[0.5,0.5]]")));
        Assert.StartsWith("Zone 'a.\"b': its polygon takes shares", await Add(Zone("[[0,0],[1e999,1],[0,1]]")));
        Assert.StartsWith("Zone 'a.\"b': its min_time must be", await Add(Zone(Triangle, ""","conditions":{"min_time":-1}""")));
        Assert.StartsWith("Each area needs", await Add($"null,{Zone("[null]")}"));
        Assert.Equal(WebBench.Settings, File.ReadAllText(web.ConfigFile));
        Assert.EndsWith("and reloaded.", await Add(Zone(Triangle)));
        Assert.StartsWith(WebBench.Settings, File.ReadAllText(web.ConfigFile));
        Assert.Equal(["a.\"b"], web.Service.Control!.Zones);
    }

    /// <summary>The file starts as "a1 b2 _3". A letter is a zone's name, _ an ignored area, and a digit an outline.</summary>
    /// <param name="page">In the order of the start, with - for one that is deleted.</param>
    [Theory]
    [InlineData("a1 b2 _3", "a4 b2 _3", "a4 b2 _3")]
    [InlineData("b2 c5 a1 _6 _3", "a4 b2 _7", "b2 c5 a4 _6 _7")]
    [InlineData("c1 b2 _3", "a4 b2 _3", "c4 b2 _3")]
    [InlineData("a4 b2 _3", "c1 - _3", "c4 _3")]
    [InlineData("a4 b2 _3", "a5 b2 _3", "a5 b2 _3")]
    [InlineData("b2", "a1 b2 _3", "b2")]
    [InlineData("b2", "a4 b2 _3", "b2 a4")]
    [InlineData("a1 b2 c4 _3 _5", "a1 b2 _3 c4 _5", "a1 b2 c4 _3 _5")]
    [InlineData("c4 b2 _5", "c4 b2 _5", "c4 b2 _5")]
    [InlineData("a1 b2 _3", "b1 a2 -", "b1 a2")]
    public async Task ASaveMergesWithWhatTheFileHasBecome(string file, string page, string expected)
    {
        static string Polygon(string area) => $"[[0,0],[1,0],[0,0.{area[1]}]]";
        static string Draft(string areas)
        {
            string List(bool ofZones) => string.Join(',', areas.Split(' ').Index()
                .Where(each => each.Item != "-" && each.Item[0] != '_' == ofZones)
                .Select(each => $$"""
                    {"name":{{(ofZones ? $"\"{each.Item[0]}\"" : "null")}},"origin":{{each.Index}},
                    "polygon":{{Polygon(each.Item)}}}
                    """));
            return $$"""
                {"areas":{"zones":[{{List(true)}}],"ignored":[{{List(false)}}]},"tuning":{"sensitivity":1,"min_object_size":0.5} }
                """;
        }

        File.AppendAllLines(web.ConfigFile, file.Split(' ').Select(
            area => $"{(area[0] == '_' ? "[[ignore]]" : $"[[zone]]\nname = '{area[0]}'")}\npolygon = {Polygon(area)}"));
        await web.SignIn();

        Assert.StartsWith("Saved", await Save(Draft("a1 b2 _3"), Draft(page)));

        ServiceConfiguration saved = ConfigurationLoader.Load(web.ConfigFile);
        Areas areas = Areas.Of(saved.Detection);
        Assert.Equal(
            (expected, 0.001),
            (string.Join(' ', areas.Zones.Concat(areas.Ignored).Select(area => $"{area.Name ?? "_"}{area.Polygon[2][1] * 10:0}")),
                saved.Detection.MinimumObjectSize));
    }

    private async Task<string> Save(string before, string wanted)
    {
        JsonNode reply = await web.Json("/api/zones/main", $$"""{"before":{{before}},"wanted":{{wanted}}}""");
        return (string)(reply["message"] ?? reply["error"])!;
    }
}
