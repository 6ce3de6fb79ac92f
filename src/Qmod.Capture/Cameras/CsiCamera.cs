using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A Pi or Jetson ribbon-cable camera, whose sensor only the vendor's stack can turn into a picture.</summary>
internal sealed class CsiCamera : WatchedCamera
{
    private readonly CsiPipeline pipeline;
    private readonly ChildProcess child;
    private readonly byte[] pixels;

    public CsiCamera(string name, CsiPipeline pipeline, CameraSettings settings)
        : base(name, settings)
    {
        if (FrameLimits.Objection(pipeline.Width, pipeline.Height) is { } objection)
            throw new CaptureException($"{name}: {objection}.");
        this.pipeline = pipeline;
        pixels = new byte[PixelFormat.Yuv420.PackedSize(pipeline.Width, pipeline.Height)];
        child = new ChildProcess(pipeline.Command, name, new ChildLog());
    }

    public override string Mode =>
        new CameraMode(CameraFormat.Yu12, pipeline.Width, pipeline.Height, Settings.WantedRate).ToString();

    protected override string StallAdvice => pipeline.Advice;

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        child.Output.LimitTo(patience);
        return child.Output.Fill(pixels, cancellation) == pixels.Length
            ? Now
            : throw new CaptureException($"{Name}: {child.DescribeEnd()}; {pipeline.Advice}.");
    }

    protected override bool TryDecode(out FrameView frame)
    {
        frame = FrameView.Packed(PixelFormat.Yuv420, pipeline.Width, pipeline.Height, pixels);
        return true;
    }

    protected override void Close() => child.Dispose();
}
