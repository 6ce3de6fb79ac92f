namespace Qmod.Storage;

/// <summary>Gathers where the samples of a file's fragments lie, and makes a plain MP4's <c>moov</c> box of that.</summary>
internal sealed class Mp4Index(Mp4Header header)
{
    private readonly Dictionary<uint, Table> tables = header.Tracks.ToDictionary(track => track.Id, _ => new Table());

    public bool IsEmpty => tables[header.Video.Id].Samples.Count == 0;

    /// <param name="position">Of the fragment in its file.</param>
    public void Add(IEnumerable<Mp4Run> runs, long position)
    {
        foreach (Mp4Run run in runs)
            tables[run.Track.Id].Add(run, position + run.Offset);
    }

    public Mp4Box ToMovie()
    {
        Mp4Box mvhd = header.Movie.Child("mvhd");
        Mp4Track[] tracks = [.. header.Tracks.Where(track => tables[track.Id].Samples.Count > 0)];
        uint Length(Mp4Track track) => (uint)Math.Ceiling(track.ToTime(tables[track.Id].End).TotalSeconds * mvhd[3]);
        return Mp4Box.Of(
            "moov",
            [mvhd.With(4, tracks.Max(Length)), .. tracks.Select(track => Rebuild(track.Box, tables[track.Id], Length(track)))]);
    }

    /// <param name="length">In the movie's units.</param>
    private static Mp4Box Rebuild(Mp4Box box, Table table, uint length) => box.Type switch
    {
        "trak" or "mdia" or "minf" => Mp4Box.Of(
            box.Type, box.Children.Where(child => child.Type != "edts").Select(child => Rebuild(child, table, length))),
        "tkhd" => box.With(5, length),

        // Version 1 has 64 bits for the length, which at a camera's 90 kHz outgrows 32 in 13 hours.
        "mdhd" => Mp4Box.Of("mdhd", [1u << 24, 0, 0, 0, 0, box[3], .. Halves(table.End), box[5]]),
        "stbl" => Mp4Box.Of("stbl", [box.Child("stsd"), .. table.ToBoxes()]),
        _ => box,
    };

    private static uint[] Halves(long value) => [(uint)(value >> 32), (uint)value];

    private sealed class Table
    {
        private readonly List<(long Position, int Samples)> chunks = [];

        public List<Mp4Sample> Samples { get; } = [];

        public long End { get; private set; }

        public void Add(Mp4Run run, long position)
        {
            // Plain MP4 has only durations, so the sample before a gap lasts through it.
            if (Samples is [.., var last])
            {
                uint duration = (uint)Math.Clamp(last.Duration + run.Time - End, 1, int.MaxValue);
                (Samples[^1], End) = (last with { Duration = duration }, End - last.Duration + duration);
            }

            Samples.AddRange(run.Samples.Select(sample => sample with { Duration = Math.Max(1, sample.Duration) }));
            chunks.Add((position, run.Samples.Length));
            End += run.End - run.Time;
        }

        public IEnumerable<Mp4Box> ToBoxes()
        {
            yield return Listing("stts", Repeats(Samples.Select(sample => sample.Duration)));
            if (Samples.Exists(sample => sample.Delay != 0))
                yield return Listing("ctts", Repeats(Samples.Select(sample => (uint)sample.Delay)));
            if (Samples.Exists(sample => !sample.IsKey))
                yield return Listing("stss", [.. Samples.Index().Where(each => each.Item.IsKey).Select(each => Key(each.Index))]);
            yield return Listing(
                "stsc", [.. chunks.Select((chunk, index) => new[] { (uint)index + 1, (uint)chunk.Samples, 1u })]);
            yield return Mp4Box.Of("stsz", [0, 0, (uint)Samples.Count, .. Samples.Select(sample => sample.Size)]);
            yield return Listing("co64", [.. chunks.Select(chunk => Halves(chunk.Position))]);

            static uint[] Key(int index) => [(uint)index + 1];
        }

        private static Mp4Box Listing(string type, List<uint[]> entries) =>
            Mp4Box.Of(type, [0, (uint)entries.Count, .. entries.SelectMany(entry => entry)]);

        /// <summary>Pairs of a count and a value.</summary>
        private static List<uint[]> Repeats(IEnumerable<uint> values)
        {
            List<uint[]> entries = [];
            foreach (uint value in values)
            {
                if (entries is [.., var last] && last[1] == value)
                    last[0]++;
                else
                    entries.Add([1, value]);
            }

            return entries;
        }
    }
}
