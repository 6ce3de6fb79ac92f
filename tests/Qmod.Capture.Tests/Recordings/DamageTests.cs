namespace Qmod.Capture.Tests;

public sealed class DamageTests : IDisposable
{
    private const int Frames = 40, KeyInterval = 10;
    private const string H264 = "-c:v libx264 -bf 0 -g 10 -sc_threshold 0 -qp 10";
    private const string H265 = "-c:v libx265 -x265-params bframes=0:keyint=10:scenecut=0:open-gop=0:log-level=none";
    private const string Mpeg4 = "-c:v mpeg4 -g 10 -sc_threshold 1000000000 -q:v 2", Mjpeg = "-c:v mjpeg -q:v 2";

    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Theory]
    [InlineData(Mjpeg, 1)]
    [InlineData(H264, 7)]
    [InlineData(Mpeg4, 7)]
    public void AFrameThatIsCutShortIsDroppedWithThoseThatLeanOnIt(string encoding, int lost)
    {
        List<byte[]> packets = Encode(encoding);
        packets[13] = packets[13][..(packets[13].Length * 2 / 3)];

        Assert.Equal(Enumerable.Range(0, Frames).Except(Enumerable.Range(13, lost)), Numbers(packets, out long broken));
        Assert.Equal(lost, broken);
    }

    [Theory]
    [InlineData(H264)]
    [InlineData(H265)]
    public void FramesAfterALostOneWaitForTheNextKeyFrame(string encoding)
    {
        List<byte[]> packets = Encode(encoding);
        packets.RemoveAt(13);

        Assert.Equal(Enumerable.Range(0, Frames).Except(Enumerable.Range(13, 7)), Numbers(packets, out _));
    }

    [Theory]
    [InlineData(H264)]
    [InlineData(H265)]
    [InlineData(Mpeg4)]
    public void AStreamJoinedBetweenKeyFramesBeginsAtTheNext(string encoding)
    {
        List<byte[]> packets = Encode(encoding);
        ReadOnlySpan<byte> pictureStart = encoding switch
        {
            H264 => [0, 0, 1, 0x65],
            H265 => [0, 0, 1, 0x28],
            _ => [0, 0, 1, 0xB6],
        };
        byte[] parameters = packets[0][..packets[0].AsSpan().IndexOf(pictureStart)];

        Assert.Equal(Enumerable.Range(KeyInterval, Frames - KeyInterval), Numbers([parameters, .. packets[4..]], out _));
    }

    [Theory]
    [InlineData(H264)]
    [InlineData(H265)]
    public void AWholeStreamLosesNothingAndSaysWhichFramesMayRepeat(string encoding)
    {
        using Recording recording = Open(Encode(encoding));
        List<bool> mayRepeat = [];

        while (recording.TryRead(out FrameView frame, out _, Cancellation))
            mayRepeat.Add(frame.MayRepeat);

        Assert.Equal(Enumerable.Range(0, Frames).Select(number => number % KeyInterval != 0), mayRepeat);
    }

    /// <summary>Noisy frames, so that each has enough data to damage. A flat corner gives each one's number.</summary>
    private List<byte[]> Encode(string encoding)
    {
        workshop.Ffmpeg(
            $"{Workshop.Counting(Frames, "128x96")} -vf geq=lum='if(lt(X+Y,48),20+5*N,60+99*random(0))':cb=128:cr=128 "
            + $"{encoding} -color_range mpeg -strict unofficial -f image2", "%02d.bin");
        return [.. Directory.GetFiles(workshop.Folder).Order(StringComparer.Ordinal).Select(File.ReadAllBytes)];
    }

    private Recording Open(List<byte[]> packets) => Recording.Open(
        workshop.Write("stream", [.. packets.SelectMany(packet => packet)]), new RecordingOptions { DropsDamagedFrames = true },
        Cancellation);

    private int[] Numbers(List<byte[]> packets, out long broken)
    {
        using Recording recording = Open(packets);
        int[] numbers = [.. Read(recording).Select(frame => (int)Math.Round((frame.Corner - 20) / 5.0))];
        broken = recording.BrokenFrames;
        return numbers;
    }
}
