using System.Numerics;
using System.Runtime.InteropServices;
using Qmod.Imaging;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Detection.Tests;

public class FlowAccuracyTests(ITestOutputHelper output)
{
    /// <param name="peerError">OpenCV's DIS fast preset, as published beside the data.</param>
    [Theory]
    [InlineData("rubber-whale", 0.45)]
    [InlineData("alley", 0.50)]
    [InlineData("cave", 2.47)]
    public void EndPointErrorIsNoWorseThanOpenCvs(string pair, double peerError)
    {
        string folder = Repository.SharedOrSkip($"flow/{pair}");
        using PlanePool pool = new();
        using Workers workers = new(1);
        TexturePyramid first = Texture(pool, Path.Combine(folder, "first.png")),
            second = Texture(pool, Path.Combine(folder, "second.png"));
        int width = first[0].Width;
        DenseFlow flow = new(pool, width, first[0].Height, workers);
        flow.Estimate(first, second, new WorkArea(flow.Field.Columns, flow.Field.Rows));

        Vector2[] truth =
            MemoryMarshal.Cast<byte, Vector2>(File.ReadAllBytes(Path.Combine(folder, "truth.flo")).AsSpan(12)).ToArray();
        double error = truth.Index().Where(pixel => Math.Abs(pixel.Item.X) < 1e9)
            .Average(pixel =>
                (flow.Field[pixel.Index % width / Cells.Side, pixel.Index / width / Cells.Side] - pixel.Item).Length());
        output.WriteLine($"{pair}: {error:F2} pixels");
        Assert.InRange(error, 0, peerError);
    }

    private static TexturePyramid Texture(PlanePool pool, string path)
    {
        GreyImage image = ImageFile.ReadGrey(path);
        Plane<byte> luma = pool.TakePicture(image.Width, image.Height);
        for (int y = 0; y < image.Height; y++)
            image.Pixels.AsSpan(y * image.Width, image.Width).CopyTo(luma.RowSpan(y));
        TexturePyramid pyramid = new(pool, image.Width, image.Height);
        TextureFilter filter = new(pool, image.Width, image.Height);
        filter.BuildFinest(luma, pyramid[0], Workers.Alone);
        filter.BuildCoarser(pyramid, Workers.Alone);
        return pyramid;
    }
}
