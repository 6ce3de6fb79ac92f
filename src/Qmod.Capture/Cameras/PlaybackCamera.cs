using Qmod.Vision;

namespace Qmod.Capture;

/// <summary>
/// A recording or a Y4M pipe in a camera's place, at its own pace. Its end is a fault, so the service plays it again.
/// </summary>
internal sealed class PlaybackCamera(CameraSettings settings) : WatchedCamera(settings.DisplayName, settings)
{
    private readonly RecordingOptions options = new()
    {
        AssumedRate = settings.FramesPerSecond ?? Recording.DefaultFolderRate,
        DropsDamagedFrames = !settings.KeepsDamagedFrames,
    };

    private Recording? recording;
    private TimeSpan? start;
    private (int Width, int Height) size;

    public override string Mode => size == default ? "a recording" : $"a {size.Width}x{size.Height} recording";

    protected override string StallAdvice => "check the program that writes to it";

    protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation)
    {
        if (patience <= TimeSpan.Zero)
            return null;
        using CancellationTokenSource limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            recording ??= Recording.Open(Settings.Source, options, limit.Token);
            if (recording.TryRead(out FrameView frame, out TimeSpan time, limit.Token))
            {
                size = (frame.Width, frame.Height);
                BrokenFrames = recording.BrokenFrames;
                return WaitUntil((start ??= Now) + time, cancellation);
            }

            limit.Token.ThrowIfCancellationRequested();
            throw new CaptureException($"{Name}: the recording has ended.");
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException();
        }
    }

    protected override bool TryDecode(out FrameView frame)
    {
        frame = recording!.Current;
        return true;
    }

    protected override void Close() => recording?.Dispose();

    private static TimeSpan WaitUntil(TimeSpan due, CancellationToken cancellation)
    {
        while (due - Now is { Ticks: > 0 } left && !cancellation.IsCancellationRequested)
            cancellation.WaitHandle.WaitOne((int)Math.Ceiling(left.TotalMilliseconds));
        cancellation.ThrowIfCancellationRequested();
        return due;
    }
}
