namespace Qmod.Storage.Tests;

internal static class Samples
{
    /// <summary>On disk: three pictures of two blocks, the record and the folder.</summary>
    public const long EventBytes = 8 * 4096;

    public static EventRecord Record(long sequence, DateTimeOffset time) => new()
    {
        Sequence = sequence,
        Time = time,
        Camera = "/dev/video0",
        Files = new EventFiles(EventLayout.Mask, EventLayout.Change, EventLayout.Alarm),
    };

    public static EventRecord Ended(this EventRecord record) =>
        record with { End = new EventEnd(record.Time, 9, 1, EndReason.Finished) };

    /// <summary>Its bytes follow from the sequence number, so that a reader can check them.</summary>
    public static EventFile Picture(string name, long sequence)
    {
        byte[] bytes = new byte[6000];
        new Random((int)sequence).NextBytes(bytes);
        return new EventFile(name, bytes);
    }

    public static EventFile[] Pictures(long sequence) =>
        [Picture(EventLayout.Mask, sequence), Picture(EventLayout.Change, sequence), Picture(EventLayout.Alarm, sequence)];

    public static EventRecord WithMask(this EventRecord record, string name) =>
        record with { LaterMasks = [.. record.LaterMasks, new LaterMask(name, 30, 2.5, new EventBox(1, 2, 3, 4), 0.1)] };
}
