using System.Text;
using CsCheck;
using Qmod.Detection;
using Qmod.Tests;

namespace Qmod.Configuration.Tests;

public sealed class AreaEditorTests
{
    private const string Triangle = "[[0, 0], [1, 0], [1, 0.5]]";
    private const string Original = $"""
        # The yard 🦊
        [[zone]] # first
        name = 'gate'   # as painted
        polygon = [
          [0, 0], # top
          [1, 0], [1, 1],
        ]
        min_time = 2

        # About the sky
          [[ignore]]
          "polygon" = {Triangle} # clouds
        [detection]
        sensitivity = 2
        """;

    private static readonly float[][] Corners = [[0, 0], [1, 0], [1, 0.5f]];

    [Fact]
    public void WhatIsUnchangedKeepsEveryCharacter() => Assert.Equal(Original, Edit(Original, areas => areas));

    [Fact]
    public void AnEditKeepsCommentsAndOtherKeys() => Assert.Equal(
        $"""
        # The yard 🦊
        [[zone]] # first
        name = "door"   # as painted
        polygon = [
        # top
        [0, 0], [1, 0], [1, 0.5]]
        min_time = 2

        # About the sky
        # clouds
        [detection]
        sensitivity = 2

        [[zone]]
        name = "lawn"
        polygon = {Triangle}

        """,
        Edit(Original, _ => new Areas([new Area("door", Corners, 0), new Area("lawn", Corners)], [])));

    [Fact]
    public void AnyNameStaysOneName()
    {
        Gen.String[Gen.Char["ab\"'\\#[]=é<$"], 1, 20].Select(Gen.Bool, Gen.Bool).Sample((name, replaces, isSingle) =>
        {
            string text = isSingle ? Original.Replace("[[zone]]", "[zone]") : Original;
            string edited =
                Edit(text, areas => areas with { Zones = [.. replaces ? [] : areas.Zones, new Area(name, Corners)] })!;
            DetectorSettings read = ConfigurationLoader.Parse(edited, "a.toml").Detection;
            Assert.Equal((name, replaces ? 1 : 2, 2), (read.Zones[^1].Name, read.Zones.Count, read.Sensitivity));
            Assert.All(["# first", "# as painted", "# top"], comment => Assert.Contains(comment, edited));
        }, seed: "0N0XIzNsQ0O2", threads: 1);
    }

    [Fact]
    public void AZoneKeepsItsConditionsWhetherItIsSavedOrPasted()
    {
        string text =
            Original.Replace("min_time = 2", "min_time = 2.5\npart = 'Feet'\nmin_size = 0.00002\ndirection = 'up-left'");
        Areas wanted = new([new Area("door", Corners, 0)], []);
        string pasted = AreaEditor.Sections(wanted, ConfigurationLoader.Parse(text, "a.toml").Detection.Zones);
        foreach (string result in new[] { Edit(text, _ => wanted)!, pasted })
        {
            Zone zone = Assert.Single(ConfigurationLoader.Parse(result, "a.toml").Detection.Zones);
            Assert.Equal(
                ("door", ZonePart.Feet, 2.5, 0.00002, ZoneDirection.UpLeft),
                (zone.Name, zone.Part, zone.MinimumStay.TotalSeconds, zone.MinimumSize, zone.Direction));
        }
    }

    [Fact]
    public void InlineTablesAreLeftAlone() => Assert.Null(Edit($"ignore = [{{ polygon = {Triangle} }}]", areas => areas));

    [Theory]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("utf-8", "\uFEFF", "\n")]
    [InlineData("utf-8", "", "\r\n")]
    public void AFileKeepsItsEncodingPermissionsAndLink(string encoding, string mark, string lineEnd)
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead;
        byte[] Saved(string text) => Encoding.GetEncoding(encoding).GetBytes(mark + text.Replace("\n", lineEnd));
        using ScratchDirectory scratch = new();
        File.WriteAllBytes(scratch["real"], Saved("# é\n"));
        File.SetUnixFileMode(scratch["real"], Mode);
        File.CreateSymbolicLink(scratch["link"], "real");

        ConfigurationWriter.Write(
            scratch["link"], ConfigurationText.EncodeLike(File.ReadAllBytes(scratch["link"]), "# é\n# ü\n"));

        Assert.Equal(Saved("# é\n# ü\n"), File.ReadAllBytes(scratch["real"]));
        Assert.Equal((Mode, 2), (File.GetUnixFileMode(scratch["real"]), Directory.GetFiles(scratch.Path).Length));
    }

    [Fact]
    public void StrayBytesInCommentsOutlastAnEdit()
    {
        static byte[] Latin1(string text) => Encoding.Latin1.GetBytes(text);
        byte[] file =
            Latin1($"# café\n[[ignore]] # âä\u0080\npolygon = {Triangle}\n[[zone]]\nname = 'a' # ï¿½ü\npolygon = {Triangle}");

        string edited = Edit(ConfigurationText.Decode(file), _ => new Areas([new Area("é", Corners, 0)], []))!;

        Assert.Equal(
            [.. Latin1("# café\n# âä\u0080\n[[zone]]\nname = "), .. "\"é\""u8, .. Latin1($" # ï¿½ü\npolygon = {Triangle}")],
            ConfigurationText.EncodeLike(file, edited));
    }

    private static string? Edit(string text, Func<Areas, Areas> change)
    {
        Areas before = Areas.Of(ConfigurationLoader.Parse(text, "a.toml").Detection);
        return AreaEditor.Edit(text, before, change(before));
    }
}
