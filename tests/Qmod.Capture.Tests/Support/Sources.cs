namespace Qmod.Capture.Tests;

/// <summary>What a test keeps of a frame.</summary>
internal sealed record Seen(PixelFormat Format, int Width, int Height, byte Corner, TimeSpan Time)
{
    public bool IsFullRange { get; init; }

    /// <summary>For JPEG through ffmpeg, which keeps the full range from version 7 on.</summary>
    public double CornerInVideoRange => IsFullRange ? 16 + Corner * 219 / 255.0 : Corner;
}

internal static class Sources
{
    /// <summary>Longer than any wait that should succeed, also on a loaded machine.</summary>
    public static readonly TimeSpan Long = TimeSpan.FromMinutes(2);

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static CameraSettings Patient(string source) => new() { Source = source, StallTimeout = Long, StartTimeout = Long };

    public static string StandIn(string name) => Path.Combine(Repository.Root, "tests", "Qmod.Capture.Tests", "StandIns", name);

    public static List<Seen> Read(IFrameSource source, int most = int.MaxValue)
    {
        List<Seen> frames = [];
        while (frames.Count < most && source.TryRead(out FrameView frame, out TimeSpan time, Cancellation))
        {
            frames.Add(
                new(frame.Format, frame.Width, frame.Height, frame.First.Bytes[0], time) { IsFullRange = frame.IsFullRange });
        }

        return frames;
    }

    public static List<Seen> Read(string input)
    {
        using Recording recording = Recording.Open(input, cancellation: Cancellation);
        return Read(recording);
    }

    /// <summary>Asserts a one-line error that has the given words.</summary>
    public static string Fails(string words, Action action)
    {
        string message = Assert.Throws<CaptureException>(action).Message;
        Assert.Contains(words, message, StringComparison.Ordinal);
        Assert.DoesNotContain(message, char.IsControl);
        return message;
    }

    /// <summary>Changes, inserts or cuts a few bytes, mostly near the start, where headers are.</summary>
    public static byte[] Mutate(byte[] original, Random random, int headerBytes)
    {
        List<byte> bytes = [.. original];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(random.Next(3) == 0 ? bytes.Count : Math.Min(headerBytes, bytes.Count));
            switch (random.Next(8))
            {
                case 0: bytes.RemoveRange(at, bytes.Count - at); break;
                case 1: bytes.RemoveAt(at); break;
                case 2: bytes.Insert(at, (byte)random.Next('0', ':')); break;
                case 3: bytes[at] = 0xFF; break;
                case 4: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                default: bytes[at] = (byte)random.Next(256); break;
            }
        }

        return [.. bytes];
    }
}
