namespace Qmod.Vision;

/// <summary>Which input samples make up each output one, for luma and for chroma at full and at half size.</summary>
internal sealed class ScalingPlan(PlanePool pool, int inputWidth, int inputHeight, int outputWidth, int outputHeight)
{
    public int InputWidth => inputWidth;

    public int OutputWidth => outputWidth;

    public AxisTaps LumaRows { get; } = new(inputHeight, outputHeight);

    public AxisTaps FullChromaRows { get; } = new(inputHeight, outputHeight / 2);

    public AxisTaps HalfChromaRows { get; } = new(inputHeight / 2.0, outputHeight / 2);

    public AxisTaps RowPair { get; } = new(2, 1);

    public RowResampler LumaColumns { get; } = new(pool, new AxisTaps(inputWidth, outputWidth));

    public RowResampler FullChromaColumns { get; } = new(pool, new AxisTaps(inputWidth, outputWidth / 2));

    public RowResampler HalfChromaColumns { get; } = new(pool, new AxisTaps(inputWidth / 2.0, outputWidth / 2));
}
