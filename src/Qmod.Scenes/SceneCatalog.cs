using System.Numerics;

namespace Qmod.Scenes;

/// <summary>Scenes by name: a subject, a hyphen, and effects joined by plus signs, such as <c>entry-shake+foliage</c>.</summary>
/// <remarks>The seed varies strengths, directions and shapes. Whatever happens once happens at about the given time.</remarks>
public static class SceneCatalog
{
    private static readonly Dictionary<string, Func<SceneObject, SceneObject[]>> SubjectsByName = new()
    {
        ["quiet"] = _ => [],
        ["entry"] = usual => [usual with { Enters = true }],
        ["parked"] = usual => [usual],
        ["moving"] = usual => [usual with { Start = 0 }],
        ["small"] = usual => [usual with { Size = 0.003f, Shape = ObjectShape.Blob, Velocity = usual.Velocity * 0.6f }],
        ["large"] = usual =>
            [usual with { Size = 0.2f, Shape = ObjectShape.Vehicle, Enters = true, Velocity = usual.Velocity * 1.5f }],
        ["slow"] = usual => [usual with { Velocity = 7.5f * Vector2.Normalize(usual.Velocity) }],
        ["fast"] = usual => [usual with { Enters = true, Velocity = 330 * Vector2.Normalize(usual.Velocity) }],
        ["plain"] = usual => [usual with { Enters = true, Textured = false }],
        ["shadow"] = usual => [usual with { Enters = true, Shadow = true }],
        ["stopping"] = usual => [usual with { Stop = usual.Start + 1 }],
        ["visitor"] = usual => [usual with { Enters = true, Every = 60 }],
        ["traffic"] = usual => [.. Enumerable.Range(0, 6).Select(index => InTraffic(usual, index))],
    };

    private static readonly Dictionary<string, Func<Draw, Effect[]>> EffectsByName = new()
    {
        ["still"] = _ => [],
        ["pan"] = draw => [new Pan(draw.Direction * 22 * draw.Strength)],
        ["zoom"] = draw => [new Zoom(1 + 0.45f * draw.Strength)],
        ["shake"] = draw => [new Shake(2 * draw.Strength)],
        ["parallax"] = draw => [new Parallax(draw.Direction * 15 * draw.Strength)],
        ["walk"] = draw => [new Parallax(draw.Direction * 6, 0.12f * draw.Strength), new Shake(1)],
        ["foliage"] = draw => [new Foliage(3.5f * draw.Strength)],
        ["water"] = draw => [new Water(Drift: 14 * draw.Strength)],
        ["rain"] = draw => [new Rain((int)(150 * draw.Strength))],
        ["insects"] = _ => [new Insects()],
        ["lamp"] = draw => [new Lamp(draw.At, Gain: 1 + 0.8f * draw.Strength)],
        ["exposure"] = draw => [new AutoExposure(draw.At, MathF.Pow(1.5f, draw.Direction * draw.Strength))],
        ["infrared"] = draw => [new InfraredSwitch(draw.At)],
        ["cloud"] = draw => [new CloudShadow(draw.Direction * 70 * draw.Strength)],
        ["flicker"] = draw => [new Flicker(0.12f * draw.Strength, 7 * draw.Strength)],
        ["night"] = _ => [new Darkness()],
        ["refocus"] = draw => [new Refocus(draw.At, Blur: 3 * draw.Strength)],
        ["clock"] = _ => [new Clock(), new Logo()],
        ["drops"] = _ => [new DroppedFrames()],
        ["repeats"] = _ => [new RepeatedFrames()],
        ["cut"] = draw => [new Cut(draw.At)],
        ["knock"] = draw => [new Knock(draw.At, 16 * draw.Strength)],
        ["covered"] = draw => [new Covered(draw.At)],
        ["frozen"] = draw => [new Frozen(draw.At)],
    };

    public static IReadOnlyCollection<string> Subjects => SubjectsByName.Keys;

    public static IReadOnlyCollection<string> Effects => EffectsByName.Keys;

    /// <summary>One scene of each kind that the detector should get right.</summary>
    public static IReadOnlyList<string> Kinds { get; } =
    [
        "quiet-still", "quiet-pan", "quiet-zoom", "quiet-shake", "quiet-parallax", "quiet-walk", "quiet-foliage",
        "quiet-shake+foliage", "quiet-water", "quiet-pan+water", "quiet-rain", "quiet-insects", "quiet-lamp", "quiet-exposure",
        "quiet-infrared", "quiet-cloud", "quiet-flicker", "quiet-night", "quiet-refocus", "quiet-clock", "quiet-pan+clock",
        "quiet-pan+drops", "quiet-pan+repeats", "quiet-cut", "quiet-knock", "quiet-covered", "quiet-frozen",
        "entry-still", "entry-pan", "entry-zoom", "entry-shake+foliage", "entry-parallax", "entry-water", "entry-rain",
        "entry-cloud", "entry-flicker", "entry-infrared", "entry-pan+clock", "entry-drops", "entry-repeats", "parked-pan",
        "parked-lamp", "parked-night", "parked-knock", "moving-shake", "moving-walk", "small-still", "small-pan", "large-shake",
        "slow-still", "fast-pan", "plain-shake", "shadow-still", "stopping-shake",
    ];

    /// <param name="changeTime">When the object starts to move. One-off effects come a third of a second before.</param>
    /// <exception cref="FormatException">The name has an unknown part. The message lists the known ones.</exception>
    public static Scene Create(string name, int seed = 0, double changeTime = 2)
    {
        string[] parts = name.Split('-', 2);
        Dice dice = new Dice(seed).Fork(name.Aggregate(0L, (hash, letter) => unchecked(hash * 31 + letter)));
        SceneObject[] subjects = Find(SubjectsByName, parts[0], "subject")(UsualObject(dice.Fork(0), changeTime));
        List<Effect> effects = [];
        foreach (string effect in parts.Length > 1 ? parts[1].Split('+') : [])
        {
            effects.AddRange(
                Find(EffectsByName, effect, "effect")(new Draw(changeTime - 1 / 3.0, dice.Between(0.7f, 1.3f), dice.Sign())));
        }

        return new Scene
        {
            Seed = dice.Below(int.MaxValue),
            Noise = effects.OfType<Darkness>().Any() ? 6 : dice.Between(1, 2.5f),
            Effects = effects,
            Objects = subjects,
        };
    }

    private static SceneObject UsualObject(Dice dice, double start)
    {
        float direction = dice.Sign();
        return new SceneObject
        {
            Start = start,
            Position = new Vector2(0.5f - direction * dice.Between(0.1f, 0.25f), dice.Between(0.55f, 0.68f)),
            Velocity = new Vector2(direction * dice.Between(55, 95), dice.Between(-6, 6)),
            Size = dice.Between(0.015f, 0.045f),
            Shape = (ObjectShape)dice.Below(3),
        };
    }

    /// <summary>Two lanes, with a gap of two seconds in each.</summary>
    private static SceneObject InTraffic(SceneObject usual, int index) => usual with
    {
        Enters = true,
        Shape = ObjectShape.Vehicle,
        Size = usual.Size * (0.5f + 0.1f * index),
        Start = usual.Start + 1.05 * index,
        Every = 6.3,
        Position = new Vector2(0.5f, index % 2 == 0 ? 0.6f : 0.82f),
        Velocity = new Vector2(index % 2 == 0 ? 95 : -115, 0),
    };

    private static T Find<T>(Dictionary<string, T> known, string name, string what) => known.TryGetValue(name, out T? found)
        ? found
        : throw new FormatException($"There is no {what} called '{name}'. Choose from: {string.Join(", ", known.Keys)}.");

    private readonly record struct Draw(double At, float Strength, float Direction);
}
