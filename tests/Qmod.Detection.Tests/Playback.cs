using Qmod.Scenes;

namespace Qmod.Detection.Tests;

/// <summary>What a detector made of a generated scene.</summary>
internal sealed class Playback
{
    private Playback(SceneRenderer renderer) => Renderer = renderer;

    public SceneRenderer Renderer { get; }

    public long ChangeFrame => Renderer.ChangeFrame!.Value;

    public List<DetectorEvent> Events { get; } = [];

    public List<FrameStatistics> Statistics { get; } = [];

    /// <summary>Each alarm's mask.</summary>
    public List<byte[]> Masks { get; } = [];

    /// <summary>Each alarm's F-measure against the object that it fits best.</summary>
    public List<(int Object, double F)> Matches { get; } = [];

    public List<DetectorEvent> Alarms => Events.FindAll(happening => happening.Kind == DetectorEventKind.ObjectDetected);

    /// <summary>A catalogue scene in which the object starts after a second.</summary>
    public static Scene Named(string name, int seed = 7, int frames = 60) =>
        SceneCatalog.Create(name, seed, changeTime: 1) with { Frames = frames };

    public static Playback Of(Scene scene, DetectorSettings? settings = null)
    {
        Playback playback = new(new SceneRenderer(scene));
        using Detector detector = new(scene.Width, scene.Height, settings ?? new DetectorSettings());
        for (long frame = 0; frame < scene.Frames; frame++)
        {
            foreach (DetectorEvent happening in detector.Process(playback.Renderer.Render(frame),
                playback.Renderer.TimeOf(frame)))
            {
                playback.Events.Add(happening);
                if (happening.Kind == DetectorEventKind.ObjectDetected)
                    playback.Judge(detector, happening.Subject.Id);
            }

            playback.Statistics.Add(detector.Statistics);
        }

        return playback;
    }

    private void Judge(Detector detector, int id)
    {
        byte[] mask = new byte[detector.InputWidth * detector.InputHeight], truth = new byte[mask.Length];
        detector.RenderMask(id, mask);
        Masks.Add(mask);
        Matches.Add(Enumerable.Range(0, Renderer.Scene.Objects.Count).Select(index =>
        {
            Renderer.CopyMask(truth, index);
            int both = mask.Zip(truth).Count(pair => pair.First == 255 && pair.Second == 255);
            return (index, F: 2.0 * both / (mask.Count(pixel => pixel != 0) + truth.Count(pixel => pixel == 255)));
        }).DefaultIfEmpty().MaxBy(match => match.F));
    }
}
