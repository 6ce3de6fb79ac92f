using System.Numerics;

namespace Qmod.Detection.Tests;

public class ConstancyTests
{
    [Fact]
    public void ARegionThatFlickersNearsTheSizeOfItsStepsAndRemembersWhereItBegan()
    {
        Constancy body = default;
        for (int frame = 0; frame < 100; frame++)
            body.Add(20 << frame % 2, new Vector3(0.1f * (frame % 2), 0.5f, 0.5f), isAtEdge: frame == 0, elapsed: 0.1f);

        Assert.Equal(Math.Log(2), body.SizeChange, 0.01);
        Assert.Equal(0.1, body.ColourChange, 0.001);
        Assert.True(body.BeganAtEdge);
    }
}
