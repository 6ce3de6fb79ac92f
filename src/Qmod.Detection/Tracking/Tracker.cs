namespace Qmod.Detection;

/// <summary>Opens an event for each alarm, follows its object, and ends the event.</summary>
internal sealed unsafe class Tracker
{
    /// <summary>Motion this many cells from a followed object is taken as part of it.</summary>
    private const int Reach = 2;

    private readonly Track[] tracks;
    private readonly MovingObject[] objects = new MovingObject[Detector.MaximumObjects];
    private readonly Plane<byte> scratch;
    private readonly Plane<float> spread;
    private readonly AreaMap areas;
    private readonly List<DetectorEvent> events;
    private readonly (int Width, int Height) input;
    private int count, lastId;

    /// <param name="events">Gets what happens. It must have room for two events an object.</param>
    public Tracker(PlanePool pool, int width, int height, (int Width, int Height) input, AreaMap areas,
        List<DetectorEvent> events)
    {
        tracks = [.. objects.Select(_ => new Track(pool, width, height))];
        scratch = pool.TakePicture(width, height);
        spread = pool.TakeGrid(width / Cells.Side, height / Cells.Side);
        Unclaimed = pool.TakeGrid(spread.Width, spread.Height);
        Unclaimed.Fill(1);
        (this.input, this.areas, this.events) = (input, areas, events);
    }

    public ReadOnlySpan<Track> Tracks => tracks.AsSpan(0, count);

    public ReadOnlySpan<MovingObject> Objects => objects.AsSpan(0, count);

    public bool HasRoom => count < tracks.Length;

    /// <summary>Zero on and around objects that are getting somewhere, and one elsewhere.</summary>
    public Plane<float> Unclaimed { get; }

    /// <summary>Carries every region into the new frame.</summary>
    public void Propagate(MotionField backward)
    {
        Unclaimed.Fill(1);
        foreach (Track track in Tracks)
        {
            track.Region.Propagate(backward, scratch);
            if (!track.IsLoitering)
                Claim(track.Region.Share);
        }
    }

    /// <summary>Sorts clusters into those that are followed objects and those that may be new ones.</summary>
    /// <param name="followed">Gets each of <see cref="Tracks"/>' clusters, joined into one.</param>
    /// <returns>How many were put into <paramref name="others"/>.</returns>
    public int Sort(ReadOnlySpan<Cluster> clusters, Span<Cluster> followed, Span<Cluster> others)
    {
        followed.Clear();
        int left = 0;
        foreach (Cluster cluster in clusters)
        {
            int owner = OwnerOf(cluster);
            if (owner >= 0 && followed[owner].Size == 0)
                followed[owner] = cluster;
            else if (owner >= 0 && !followed[owner].Cells.Grow(2 * Reach).Intersect(cluster.Cells).IsEmpty)
                followed[owner] = followed[owner].Join(cluster);
            else
                others[left++] = cluster;
        }

        return left;
    }

    public void Start(Plane<byte> mask, FrameRecord change, double logLambda, FrameRecord now)
    {
        Track track = tracks[count++];
        track.Region.Set(mask);
        track.Start(new MovingObject(++lastId, change.Frame, change.Time, logLambda, default, 0, 0), now.Time);
        Describe(count - 1);
        events.Add(new DetectorEvent(DetectorEventKind.ObjectDetected, now.Frame, now.Time, track.Subject));
    }

    /// <summary>Ends the events that are over, and brings <see cref="Objects"/> up to date.</summary>
    public void Settle(long frame, TimeSpan time, DetectorSettings settings)
    {
        for (int index = count - 1; index >= 0; index--)
        {
            Track track = tracks[index];
            if (time - track.MovedAt <= settings.EndAfter && time - track.StartedAt < settings.MaximumEventLength)
                continue;
            events.Add(new DetectorEvent(DetectorEventKind.ObjectEnded, frame, time, track.Subject));
            Array.Copy(tracks, index + 1, tracks, index, --count - index);
            tracks[count] = track;
        }

        for (int index = 0; index < count; index++)
            Describe(index);
    }

    /// <summary>The followed object whose surroundings hold most of a cluster's box, or −1.</summary>
    private int OwnerOf(in Cluster cluster)
    {
        (int owner, int most) = (-1, 0);
        for (int index = 0; index < count; index++)
        {
            Box bounds = tracks[index].Region.Bounds;
            int shared = bounds.IsEmpty ? 0 : bounds.Grow(Reach).Intersect(cluster.Cells).Area;
            if (shared > most)
                (owner, most) = (index, shared);
        }

        return owner;
    }

    private void Claim(Plane<float> share)
    {
        Grid.Smooth(share, spread);
        for (int row = 0; row < spread.Height; row++)
        {
            float* near = spread.Row(row), free = Unclaimed.Row(row);
            for (nint x = 0, width = spread.Width; x < width; x += 4)
                Vector128.MaxNative(Vector128.Load(free + x) - Vector128.Load(near + x) * 16, default).Store(free + x);
        }
    }

    /// <summary>An object that is out of view keeps its last description.</summary>
    private void Describe(int index)
    {
        Track track = tracks[index];
        Box cells = track.Region.Bounds;
        if (!cells.IsEmpty)
        {
            (int columns, int rows) = (spread.Width, spread.Height);
            track.Subject = track.Subject with
            {
                Box = new Box(
                    cells.Left * input.Width / columns, cells.Top * input.Height / rows,
                    (cells.Right * input.Width + columns - 1) / columns, (cells.Bottom * input.Height + rows - 1) / rows),
                Area = track.Region.Area / (columns * rows),
                Zones = areas.ZonesOf(track.Region.Share, cells),
            };
        }

        objects[index] = track.Subject;
    }
}
