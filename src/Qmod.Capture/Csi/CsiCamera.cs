using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>A Pi or Jetson ribbon-cable camera, whose sensor only the vendor's stack can turn into a picture.</summary>
public sealed class CsiCamera(string name, ICsiStack stack, CameraSettings settings) : WatchedCamera(name, settings)
{
    private readonly ChildLog log = new();
    private CsiPipeline? pipeline;
    private ChildProcess? child;
    private byte[] pixels = [];

    public override string Mode => pipeline switch
    {
        null => "a ribbon-cable camera",
        { View: null } => $"{pipeline.Mode}, with an unknown share of the sensor in view",
        _ => $"{pipeline.Mode}, with {pipeline.View}",
    };

    public override double? SensorShare => pipeline?.View?.Share;

    protected override string StallAdvice => stack.Advice(log.Complaint);

    public static ICsiStack? StackFor(string source, CsiPrograms programs) => SourceAddress.Parse(source) switch
    {
        (SourceKind.Rpicam, int sensor) => new RpicamStack(source, sensor, programs),
        (SourceKind.Jetson, int sensor) => new ArgusStack(source, sensor, programs),
        _ => null,
    };

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        if (child is null)
        {
            Start(patience, cancellation);
            return null;
        }

        child.Output.LimitTo(patience);
        return child.Output.Fill(pixels, cancellation) == pixels.Length
            ? Now
            : throw new CaptureException($"{Name}: {child.DescribeEnd()}; {StallAdvice}.");
    }

    protected override bool TryDecode(out FrameView frame)
    {
        frame = FrameView.Packed(PixelFormat.Yuv420, pipeline!.Mode.Width, pipeline.Mode.Height, pixels) with
        {
            IsFullRange = pipeline.IsFullRange,
        };
        return true;
    }

    protected override void Close() => child?.Dispose();

    private void Start(TimeSpan patience, CancellationToken cancellation)
    {
        pipeline = stack.Plan(Settings, patience, cancellation);
        if (FrameLimits.Objection(pipeline.Mode.Width, pipeline.Mode.Height) is { } objection)
            throw new CaptureException($"{Name}: {objection}.");
        pixels = new byte[PixelFormat.Yuv420.PackedSize(pipeline.Mode.Width, pipeline.Mode.Height)];
        child = new ChildProcess(pipeline.Command, Name, log);
    }
}
