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
        former_names = ["gate"]

        # About the sky
        # clouds
        [detection]
        sensitivity = 2

        [[zone]]
        name = "lawn"
        polygon = {Triangle}

        """,
        Edit(Original, _ => new Areas([new("door", Corners, 0, new(MinTime: 2)), new("lawn", Corners)], [])));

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
    public void AnyConditionsReplaceAnyOthersWhetherTheyAreSavedOrPasted()
    {
        Gen<ZoneConditions> conditions = Gen.Select(Gen.Bool, Gen.Bool, Gen.Bool, Gen.Bool, (feet, waits, isLarge, goes) =>
            new ZoneConditions(feet, waits ? 2.5 : 0, isLarge ? 0.00002 : 0, goes ? "up-left" : null));
        Gen<string> texts = Gen.Bool.Select(isLast => isLast ? $"[[zone]]\nname = 'gate'\npolygon = {Triangle} # top" : Original);
        Gen.Select(texts, conditions, conditions).Sample((text, first, second) =>
        {
            text = Edit(text, areas => areas with { Zones = [areas.Zones[0] with { Conditions = first }] })!.TrimEnd();
            Areas wanted = new([new Area("door", Corners, 0, second)], []);
            foreach (string result in new[] { Edit(text, _ => wanted)!, AreaEditor.Sections(wanted, Read(text).Zones) })
            {
                Area zone = Assert.Single(Read(result).Zones);
                Assert.Equal(("door", second, "gate"), (zone.Name, zone.Conditions, Assert.Single(zone.FormerNames)));
            }
        }, seed: "0N0XIzNsQ0O2", threads: 1);
    }

    [Fact]
    public void AZoneRemembersEveryNameButItsPresentOne()
    {
        string text = ((string[])["door", "porch", "Gate"]).Aggregate(
            Original, (before, name) => Edit(before, areas => areas with { Zones = [areas.Zones[0] with { Name = name }] })!);
        Assert.Equal(["door", "porch"], Read(text).Zones[0].FormerNames);
    }

    [Theory]
    [InlineData("", "[detection]\nsensitivity = 0.5\n")]
    [InlineData("[detection] # mine", "[detection] # mine\nsensitivity = 0.5\n")]
    [InlineData("[detection]\nsensitivity = 1 # mine\n[video]", "[detection]\nsensitivity = 0.5 # mine\n[video]")]
    [InlineData("detection.threads = 1", null)]
    public void TuningChangesOnlyItsOwnKey(string text, string? expected) =>
        Assert.Equal(expected, new Tuning(0.5, 0.001).Edit(text, Tuning.Of(new DetectorSettings())));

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
            [
                .. Latin1("# café\n# âä\u0080\n[[zone]]\nname = "), .. "\"é\""u8,
                .. Latin1($" # ï¿½ü\npolygon = {Triangle}\nformer_names = [\"a\"]\n"),
            ],
            ConfigurationText.EncodeLike(file, edited));
    }

    private static Areas Read(string text) => Areas.Of(ConfigurationLoader.Parse(text, "a.toml").Detection);

    private static string? Edit(string text, Func<Areas, Areas> change)
    {
        Areas before = Read(text);
        return AreaEditor.Edit(text, before, change(before));
    }
}
