namespace Qmod.Vision.Tests;

public class PlanarMotionTests
{
    private const int Columns = 80, Rows = 60;

    [Theory]
    [InlineData(6, 0)]
    [InlineData(25, 4)]
    public void TextureInOneSmallPlaceIsNotTheCamera(int reach, float expected)
    {
        bool IsTextured(int x, int y) => Math.Abs(x - 30) < reach && Math.Abs(y - 30) < reach;
        Assert.Equal(expected, Fit(IsTextured, IsTextured, wasFixed: false), 0.1);
    }

    [Theory]
    [InlineData(false, 2, 4)]
    [InlineData(true, 2, 0)]
    [InlineData(true, 3, 4)]
    public void AFixedCameraOutweighsTrafficButNotAPan(bool wasFixed, int movingThirds, float expected) =>
        Assert.Equal(expected, Fit((_, _) => true, (x, _) => x % 3 < movingThirds, wasFixed), 0.1);

    private static float Fit(Func<int, int, bool> isTextured, Func<int, int, bool> moves, bool wasFixed)
    {
        using Samples samples = new(1);
        MotionField flow = new(samples.Grid(Columns, Rows, (x, y) => moves(x, y) ? 4 : 0), samples.Grid(Columns, Rows, 0));
        MotionField fitted = samples.Field(Columns, Rows);
        new PlanarMotion(samples.Pool, Columns, Rows, Workers.Alone).Fit(
            flow, samples.Grid(Columns, Rows, (x, y) => isTextured(x, y) ? 1 : 0), fitted, wasFixed);
        return fitted.X[30, 30];
    }
}
