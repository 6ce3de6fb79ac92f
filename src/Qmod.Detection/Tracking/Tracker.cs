using System.Numerics;

namespace Qmod.Detection;

/// <summary>Opens an event for each alarm, keeps it open while its object still tests as one, and ends it.</summary>
internal sealed class Tracker(
    PlanePool pool, int columns, int rows, (int Width, int Height) input, ZoneMap zones, CandidateSet candidates,
    List<DetectorEvent> events)
{
    /// <summary>Someone who turns round may test as scenery for this long.</summary>
    private static readonly TimeSpan LongestTurn = TimeSpan.FromSeconds(0.7);

    private readonly Track[] tracks =
        [.. Enumerable.Range(0, Detector.MaximumObjects).Select(_ => new Track(pool, columns, rows, zones))];

    private readonly MovingObject[] objects = new MovingObject[Detector.MaximumObjects];
    private readonly Plane<float> scratch = pool.TakeGrid(columns, rows);
    private int count, lastId;

    public ReadOnlySpan<Track> Tracks => tracks.AsSpan(0, count);

    public ReadOnlySpan<MovingObject> Objects => objects.AsSpan(0, count);

    public bool HasRoom => count < tracks.Length;

    public void UseZones(IReadOnlyList<Zone> wanted)
    {
        foreach (Track track in Tracks)
            track.Zones.Stays.Renumber(zones.Zones, wanted);
        zones.Draw(wanted);
    }

    /// <summary>Gives each object its regions in the newest frame.</summary>
    public void Follow(FlowClustering clustering, FrameRecord now)
    {
        foreach (ref Candidate candidate in candidates.All)
        {
            // What has turned out to be scenery must not pass an event on to the next visitor.
            if (candidate.IsLikely)
                candidate.LikelyAt = now.Time;
            else if (candidate.Test.LogLambda == 0 && !candidate.Way.Advances && now.Time - candidate.LikelyAt > LongestTurn)
                candidate.Owner = 0;
        }

        foreach (Track track in Tracks)
            FollowOwnRegions(track, clustering, now);
        foreach (ref Candidate candidate in candidates.All)
        {
            if (candidate.Owner != 0 || !candidate.IsLikely)
                continue;
            foreach (Track track in Tracks)
            {
                if (track.Cluster.Size > 0 ? track.Touches(candidate.Cluster.Cells) : track.IsResumedBy(candidate, now.Time))
                {
                    candidate.Owner = track.Subject.Id;
                    FollowOwnRegions(track, clustering, now);
                    break;
                }
            }
        }

        foreach (Track track in Tracks)
        {
            if (track.Cluster.Size == 0)
                Rest(track, now);
        }
    }

    /// <summary>A newcomer always gets an event. If need be, the object that has been still longest gives up its own.</summary>
    public void Start(ref Candidate candidate, Region region, FrameRecord change, double logLambda, FrameRecord now)
    {
        if (!HasRoom)
        {
            int stillest = 0;
            for (int index = 1; index < count; index++)
                stillest = tracks[index].MovedAt < tracks[stillest].MovedAt ? index : stillest;
            End(stillest, now.Frame, now.Time, Candidate.Displaced);
        }

        Track track = tracks[count++];
        region.Share.CopyTo(track.Region.Share);
        track.Region.Measure();
        candidate.Owner = ++lastId;
        (track.Cluster, track.StartedAt, track.FirstFrame) = (candidate.Cluster, now.Time, now.Frame);
        track.Subject = new MovingObject(lastId, change.Frame, change.Time, logLambda, default, 0, 0);
        track.Moved(candidate, now.Time);
        track.Zones.Start(track.Region, track.Cluster.Cells, ZoneFollower.Shift(candidate.Origin, candidate.Cluster.Cells));
        Describe(count - 1, now.Time);
        events.Add(new DetectorEvent(DetectorEventKind.ObjectDetected, now.Frame, now.Time, track.Subject));
    }

    /// <summary>Ends the events that are over, and brings <see cref="Objects"/> up to date.</summary>
    public void Settle(long frame, TimeSpan time, DetectorSettings settings)
    {
        for (int index = count - 1; index >= 0; index--)
        {
            if (time - tracks[index].MovedAt > settings.EndAfter || time - tracks[index].StartedAt >= settings.MaximumEventLength)
                End(index, frame, time, owner: 0);
        }

        for (int index = 0; index < count; index++)
        {
            // A newcomer has been described at its alarm.
            if (tracks[index].FirstFrame != frame)
                Describe(index, time);
            objects[index] = tracks[index].Subject;
        }
    }

    /// <summary>A receding object gives ever less evidence, yet it is no scenery while it goes on its way.</summary>
    private static bool IsAdvancing(in Candidate candidate) => candidate.IsSeen && candidate.Way.Advances;

    private static bool RemainsObject(in Candidate candidate) => candidate.IsLikely || IsAdvancing(candidate);

    /// <summary>The strongest is the object. One that has parted from it is another, and must raise its own alarm.</summary>
    private void FollowOwnRegions(Track track, FlowClustering clustering, FrameRecord now)
    {
        Span<Candidate> all = candidates.All;
        int main = -1;
        for (int index = 0; index < all.Length; index++)
        {
            if (all[index].Owner == track.Subject.Id && RemainsObject(all[index])
                && (main < 0 || all[index].Cluster.Strength > all[main].Cluster.Strength))
            {
                main = index;
            }
        }

        bool moves = main >= 0 && !now.IsStill && (all[main].Test.LastTerm > 0 || IsAdvancing(all[main]));
        track.Cluster = moves ? all[main].Cluster : default;
        if (!moves)
            return;
        Box near = track.Cluster.Cells.Grow(3 + (int)MathF.Sqrt(track.Cluster.Size) / 2);
        for (int index = 0; index < all.Length; index++)
        {
            ref Candidate part = ref all[index];
            if (index == main || part.Owner != track.Subject.Id || !part.IsSeen)
                continue;
            if (near.Intersect(part.Cluster.Cells).IsEmpty)
                (part.Owner, part.Test) = (0, default);
            else if (RemainsObject(part))
                track.Cluster = track.Cluster.Join(part.Cluster);
        }

        // A region that has stopped soon takes in the place that it came from, so the last outline in motion is kept.
        if (!all[main].Way.HasStopped)
        {
            clustering.DrawCore(track.Cluster, scratch, track.Region.Share);
            track.Region.Measure();
        }

        track.Moved(all[main], now.Time);
    }

    /// <summary>An object that is not seen to move keeps its place in the scene.</summary>
    private void Rest(Track track, FrameRecord now)
    {
        Plane<float> share = track.Region.Share;
        Warping.Values(share, now.NullWarp, scratch);
        Warping.DropOutside(now.NullWarp, new Box(0, 0, columns, rows), share, scratch);
        scratch.CopyTo(share);
        track.Region.Measure();
        Vector3 sums = new(Grid.Dot(share, now.Recent.Luma), Grid.Dot(share, now.Recent.Blue), Grid.Dot(share, now.Recent.Red));
        track.Rested(sums / (track.Region.Area + 1e-3f), now.Time);
    }

    /// <param name="owner">What its regions become. Those that are set free must gather their evidence anew.</param>
    private void End(int index, long frame, TimeSpan time, int owner)
    {
        Track track = tracks[index];
        foreach (ref Candidate candidate in candidates.All)
        {
            if (candidate.Owner == track.Subject.Id)
                (candidate.Owner, candidate.Test) = (owner, owner == 0 ? default : candidate.Test);
        }

        events.Add(new DetectorEvent(DetectorEventKind.ObjectEnded, frame, time, track.Subject));
        Array.Copy(tracks, index + 1, tracks, index, --count - index);
        tracks[count] = track;
    }

    /// <summary>An object that is out of view keeps its last description.</summary>
    private void Describe(int index, TimeSpan time)
    {
        Track track = tracks[index];
        Box cells = track.Region.Bounds;
        if (!cells.IsEmpty)
        {
            track.Subject = track.Subject with
            {
                Box = new Box(
                    cells.Left * input.Width / columns, cells.Top * input.Height / rows,
                    (cells.Right * input.Width + columns - 1) / columns, (cells.Bottom * input.Height + rows - 1) / rows),
                Area = track.Region.Area / (columns * rows),
            };
        }

        MovingObject subject = track.Subject with { IsMoving = track.MovedAt == time };
        (Box moving, Vector2 heading) = subject.IsMoving ? (track.Cluster.Cells, track.Heading) : default;
        track.Subject = track.Zones.Follow(subject, track.Region, moving, heading, time);
    }
}
