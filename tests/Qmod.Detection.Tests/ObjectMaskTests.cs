using Qmod.Vision;

namespace Qmod.Detection.Tests;

public class ObjectMaskTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void AMaskIsEnlargedToTheInputAfterItsPoolHasGone(int scale)
    {
        ObjectMask mask = new();
        using (PlanePool pool = new())
        {
            Plane<byte> pixels = pool.TakePicture(32, 20);
            pixels.Window(new Box(20, 0, 32, 20)).Fill(255);
            pixels.ExtendBorder();
            mask.CopyFrom(pixels, new Box(8, 5, 32, 20), 32 * scale, 20 * scale);
        }

        byte[] all = [.. Enumerable.Repeat((byte)9, mask.Width * mask.Height)];
        mask.Read(all);
        for (int at = 0; at < all.Length; at++)
            Assert.Equal(at % mask.Width >= 20 * scale && at / mask.Width >= 5 * scale ? 255 : 0, all[at]);
    }
}
