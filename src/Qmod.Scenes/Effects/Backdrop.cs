namespace Qmod.Scenes;

/// <summary>The landscape that every scene starts from.</summary>
internal sealed record Backdrop : Effect
{
    internal override Layer Layer => Layer.Backdrop;

    internal override Painter CreatePainter(Stage stage)
    {
        Texture landscape = Landscape.Create(stage.Scene, stage.Dice);
        return (canvas, moment) => canvas.Tile(landscape, moment.Camera.PlaceTiles(0, 0, landscape));
    }
}
