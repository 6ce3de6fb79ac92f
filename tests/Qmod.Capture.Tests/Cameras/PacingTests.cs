namespace Qmod.Capture.Tests;

public class PacingTests
{
    [Theory]
    [InlineData(null, 300)]
    [InlineData(30.0, 300)]
    [InlineData(10.0, 100)]
    [InlineData(12.5, 125)]
    public void AJitteryCameraIsThinnedToTheWantedRate(double? rate, int expected)
    {
        RateLimiter limiter = new(rate);
        Random random = new(1);
        int passed = 0;
        for (int i = 0; i < 300; i++)
        {
            if (!limiter.IsDue(TimeSpan.FromSeconds(i / 30.0 + random.NextDouble() * 0.015)))
                continue;
            limiter.Spend();
            passed++;
        }

        Assert.InRange(passed, expected - 1, expected + 1);
    }

    [Theory]
    [InlineData(1.005, 0, 0.05)]
    [InlineData(0.995, 0, 0.05)]
    [InlineData(1.25, 22, 25)]
    public void LagShowsInAFramesAgeAndDriftDoesNot(double slowness, double leastAge, double mostAge)
    {
        StreamClock clock = new();
        Random random = new(1);
        TimeSpan age = default;
        for (int i = 0; i < 2500; i++)
        {
            TimeSpan arrival = TimeSpan.FromSeconds(500 + i * 0.04 * slowness + random.NextDouble() * 0.03);
            age = arrival - clock.ToLocal(TimeSpan.FromSeconds(i * 0.04), arrival);
        }

        Assert.InRange(age.TotalSeconds, leastAge, mostAge);
    }

    [Fact]
    public void AnEndlessRunOfBrokenFramesIsAStall()
    {
        using Scripted camera = new("g", Patient("cam") with { StallTimeout = TimeSpan.FromSeconds(0.2) }, laterFrames: 'b');

        Fails("only broken frames", () => Read(camera));
    }

    [Fact]
    public void BrokenFramesAreCountedAndTimeAlwaysAdvances()
    {
        using Scripted camera = new("gbbg", Patient("cam"), laterFrames: 'g');

        List<Seen> frames = Read(camera, 3);

        Assert.Equal(2, camera.BrokenFrames);
        Assert.True(frames[0].Time < frames[1].Time && frames[1].Time < frames[2].Time);
    }

    [Fact]
    public void ARecordingPlaysAtItsOwnPaceAndThenEnds()
    {
        using Workshop workshop = new();
        using Camera camera = Camera.Open(Patient(workshop.Ffmpeg(Workshop.Counting(5), "a.y4m")));

        List<Seen> frames = Read(camera, 5);

        Assert.Equal(160, (frames[4].Time - frames[0].Time).TotalMilliseconds);
        Assert.True(Camera.Now >= frames[4].Time);
        Fails("has ended", () => Read(camera));
    }

    [Fact]
    public void APipeWithoutAWriterIsAStall()
    {
        using Workshop workshop = new();
        using Camera camera = Camera.Open(Patient(workshop.Pipe("pipe")) with { StartTimeout = TimeSpan.FromSeconds(0.2) });

        Fails("stalled", () => Read(camera));
    }

    /// <param name="script">A g for each good frame and a b for each broken one.</param>
    private sealed class Scripted(string script, CameraSettings settings, char laterFrames) : WatchedCamera("cam", settings)
    {
        private int next;

        public override string Mode => "scripted";

        protected override string StallAdvice => "none";

        protected override TimeSpan? Receive(TimeSpan patience, CancellationToken cancellation) => TimeSpan.Zero;

        protected override bool TryDecode(out FrameView frame)
        {
            frame = FrameView.Packed(PixelFormat.Grey, 1, 1, new byte[1]);
            return (next < script.Length ? script[next++] : laterFrames) == 'g';
        }

        protected override void Close()
        {
        }
    }
}
