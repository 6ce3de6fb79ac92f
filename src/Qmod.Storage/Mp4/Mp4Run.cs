namespace Qmod.Storage;

/// <summary>A frame, or a packet of sound. Times are in its track's units.</summary>
/// <param name="Delay">From when it is decoded to when it is shown.</param>
internal readonly record struct Mp4Sample(uint Duration, uint Size, int Delay, bool IsKey);

/// <summary>Samples of one track that lie together in a fragment.</summary>
/// <param name="Time">When the first is decoded, in the track's units.</param>
/// <param name="Offset">Of its bytes, from the fragment's start.</param>
internal sealed record Mp4Run(Mp4Track Track, long Time, int Offset, Mp4Sample[] Samples)
{
    private const uint HasBaseOffset = 1, HasDescription = 2, HasUsualDuration = 8, HasUsualSize = 0x10, HasUsualFlags = 0x20;
    private const uint HasOffset = 1, HasFirstFlags = 4, HasDurations = 0x100, HasSizes = 0x200, HasFlags = 0x400;
    private const uint HasDelays = 0x800, IsNotKey = 0x10000, MostSamples = 1 << 18;

    public long End => Time + Samples.Sum(sample => Math.Max(1L, sample.Duration));

    public static IEnumerable<Mp4Run> ReadAll(Mp4Header header, Mp4Box moof)
    {
        foreach (Mp4Box traf in moof.All("traf"))
        {
            (Mp4Track track, long time) = (TrackOf(header, traf), TimeOf(traf));
            foreach (Mp4Box trun in traf.All("trun"))
            {
                Mp4Run run = new(track, time, (int)trun[2], ReadSamples(traf.Child("tfhd"), trun));
                yield return run;
                time = run.End;
            }
        }
    }

    /// <summary>Moves every track of a fragment in time, in place.</summary>
    public static void Shift(Mp4Header header, Mp4Box moof, TimeSpan shift)
    {
        foreach (Mp4Box traf in moof.All("traf"))
        {
            // Sound may begin a little before a file's first picture.
            long time = Math.Max(0, TimeOf(traf) + TrackOf(header, traf).ToUnits(shift));
            Mp4Box tfdt = traf.Child("tfdt");
            (tfdt[1], tfdt[2]) = ((uint)(time >> 32), (uint)time);
        }
    }

    private static Mp4Track TrackOf(Mp4Header header, Mp4Box traf) =>
        header.Tracks.FirstOrDefault(track => track.Id == traf.Child("tfhd")[1]) ?? throw Mp4Box.Unexpected();

    private static long TimeOf(Mp4Box traf) =>
        traf.Child("tfdt") is { Form.Version: 1 } tfdt ? (long)tfdt[1] << 32 | tfdt[2] : throw Mp4Box.Unexpected();

    private static Mp4Sample[] ReadSamples(Mp4Box tfhd, Mp4Box trun)
    {
        if ((tfhd.Form.Flags & HasBaseOffset) != 0 || (trun.Form.Flags & HasOffset) == 0 || trun[1] is 0 or > MostSamples)
            throw Mp4Box.Unexpected();

        // Each field is there only if the box's flags say so.
        int at = 2;
        uint? Next(Mp4Box box, uint flag) => (box.Form.Flags & flag) != 0 ? box[at++] : null;
        Next(tfhd, HasDescription);
        (uint usualDuration, uint usualSize, uint usualFlags) =
            (Next(tfhd, HasUsualDuration) ?? 0, Next(tfhd, HasUsualSize) ?? 0, Next(tfhd, HasUsualFlags) ?? 0);
        at = 3;
        uint firstFlags = Next(trun, HasFirstFlags) ?? usualFlags;
        var samples = new Mp4Sample[trun[1]];
        for (int index = 0; index < samples.Length; index++)
        {
            (uint duration, uint size) = (Next(trun, HasDurations) ?? usualDuration, Next(trun, HasSizes) ?? usualSize);
            uint flags = Next(trun, HasFlags) ?? (index == 0 ? firstFlags : usualFlags);
            samples[index] = new Mp4Sample(duration, size, (int)(Next(trun, HasDelays) ?? 0), (flags & IsNotKey) == 0);
        }

        return samples;
    }
}
