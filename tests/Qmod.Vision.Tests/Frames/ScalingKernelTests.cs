namespace Qmod.Vision.Tests;

public unsafe class ScalingKernelTests
{
    [Fact]
    public void TapsSumToOneAndStayInside()
    {
        for (int halves = 1; halves <= 200; halves++)
        {
            for (int outputs = 1; outputs <= 70; outputs++)
            {
                AxisTaps taps = new(halves / 2.0, outputs);
                bool isSound = Enumerable.Range(0, outputs).All(output =>
                    taps.Weights(output).ToArray().Sum(weight => weight) == AxisTaps.One
                    && taps.First(output) >= 0 && taps.First(output) + taps.Weights(output).Length <= taps.Inputs);
                Assert.True(isSound, $"{halves / 2.0} to {outputs}");
            }
        }
    }

    [Fact]
    public void BlendingEqualsTheScalarFormulaAtEveryLength()
    {
        const int Rows = 7, Stride = 211;
        byte[] source = Noise(Rows * Stride, 1);
        for (int length = 1; length <= 200; length++)
        {
            ushort[] weights = new AxisTaps(1 + length % Rows * 0.9, 1).Weights(0).ToArray();
            byte[] actual = new byte[length + 1];
            fixed (byte* top = source, destination = actual)
                RowBlender.Blend(top, Stride, weights, length, destination);

            byte Expected(int x) =>
                (byte)((weights.Select((weight, row) => weight * source[row * Stride + x]).Sum() + 127) / 256);
            Assert.Equal([.. Enumerable.Range(0, length).Select(Expected), (byte)0], actual);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(16)]
    [InlineData(50)]
    [InlineData(320)]
    public void ResamplingEqualsTheScalarFormulaAtEveryWidth(int outputs)
    {
        byte[] source = Noise(8192 + 16, outputs);
        foreach (int inputs in Enumerable.Range(1, 420).Concat([640, 780, 854, 1280, 1920, 2560, 2592, 3840, 8192]))
        {
            using PlanePool pool = new();
            AxisTaps taps = new(inputs, outputs);
            Plane<byte> actual = pool.Take<byte>(outputs, 1);
            fixed (byte* row = source)
                new RowResampler(pool, taps).Resample(row, actual.Origin);

            byte Expected(int x) =>
                (byte)((taps.Weights(x).ToArray()
                    .Select((weight, tap) => weight * source[taps.First(x) + tap]).Sum() + 128) / 256);
            Assert.True(actual.RowSpan(0).SequenceEqual([.. Enumerable.Range(0, outputs).Select(Expected)]), $"from {inputs}");
        }
    }

    [Fact]
    public void HalvingEqualsTheScalarFormulaAtEveryWidth()
    {
        byte[] upper = Noise(200, 2), lower = Noise(200, 3);
        for (int outputs = 1; outputs <= 100; outputs++)
        {
            byte[] actual = new byte[outputs + 1];
            fixed (byte* first = upper, second = lower, destination = actual)
                RowHalver.Halve(first, second, outputs, destination);

            byte Expected(int x) => (byte)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
            Assert.Equal([.. Enumerable.Range(0, outputs).Select(Expected), (byte)0], actual);
        }
    }

    // Black and white come often, because they are where sums overflow.
    private static byte[] Noise(int length, int seed)
    {
        Random random = new(seed);
        return [.. Enumerable.Range(0, length).Select(_ => (byte)Math.Clamp(random.Next(-200, 456), 0, 255))];
    }
}
