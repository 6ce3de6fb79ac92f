namespace Qmod.Detection;

/// <summary>
/// Where something has looked like an object and then gone nowhere, as a curtain does in a gust. The usual levels cannot know,
/// since they learn nothing from what looks like an object.
/// </summary>
internal sealed class SwayRecord(PlanePool pool, int columns, int rows)
{
    /// <summary>Gusts are minutes apart.</summary>
    private const float MemorySeconds = 600;

    /// <summary>The share of the way to one that each sway takes its place.</summary>
    private const float Step = 0.6f;

    /// <summary>What a passing object leaves. From there it takes two sways to get above zero.</summary>
    private const float Passed = -2;

    /// <summary>A region that has no cluster for this long is taken to be over.</summary>
    private static readonly TimeSpan LeastGap = TimeSpan.FromSeconds(0.2);

    private readonly Plane<float> remembered = pool.TakeGrid(columns, rows);
    private readonly Plane<float> anchored = pool.TakeGrid(columns, rows);
    private readonly Box whole = new(0, 0, columns, rows);

    /// <summary>Up to 1 where it keeps happening, and negative where objects pass. <see cref="Learn"/> spoils it.</summary>
    public Plane<float> InPicture { get; } = pool.TakeGrid(columns, rows);

    public void Reset() => remembered.Clear();

    public void Recall(SceneAnchor anchor) => anchor.ToPicture(remembered, InPicture);

    public void Fade(float seconds) => Grid.Scale(remembered, Portable.Fade(seconds, MemorySeconds), 0, remembered);

    public void Carry(SceneAnchor anchor) => anchor.Carry(remembered, isWeight: true);

    /// <summary>An object that passes clears its path, so that broken tracks on a busy road never add up.</summary>
    public void Learn(Span<Candidate> candidates, TimeSpan now, SceneAnchor anchor)
    {
        foreach (ref Candidate candidate in candidates)
        {
            if (candidate.IsSeen && candidate.History.HasLeftItsPlace && (candidate.IsLikely || !candidate.Suspected.IsEmpty))
            {
                MoveTowards(Passed, candidate.Cluster.Cells.Grow(2).Intersect(whole), 1, anchor);
                candidate.Suspected = default;
            }
            else if (candidate.IsLikely)
            {
                candidate.Suspected = candidate.Suspected.Union(candidate.Cluster.Cells);
            }
            else if (!candidate.Suspected.IsEmpty && IsOver(candidate, now))
            {
                if (!candidate.History.HasLeftItsPlace && !HasJoinedAnother(candidate, candidates))
                    MoveTowards(1, candidate.Suspected.Grow(2).Intersect(whole), Step, anchor);
                candidate.Suspected = default;
            }
        }
    }

    private static bool IsOver(in Candidate candidate, TimeSpan now) => now - candidate.SeenAt >= LeastGap
        || (candidate.Test.LogLambda == 0 && candidate.History.Run.Seconds < LeastGap.TotalSeconds);

    private static bool HasJoinedAnother(in Candidate ended, ReadOnlySpan<Candidate> candidates)
    {
        foreach (ref readonly Candidate other in candidates)
        {
            if (other.IsLikely && !other.Cluster.Cells.Intersect(ended.Suspected).IsEmpty)
                return true;
        }

        return false;
    }

    private void MoveTowards(float value, Box cells, float share, SceneAnchor anchor)
    {
        Plane<float> marks = InPicture;
        marks.Clear();
        marks.Window(cells).Fill(share);
        anchor.ToAnchor(marks, anchored);
        marks.Fill(value);
        Pointwise.Blend(marks, anchored, remembered);
    }
}
