namespace Qmod.Detection;

/// <summary>A region that may be an object, followed from frame to frame while the evidence for it gathers.</summary>
internal struct Candidate
{
    /// <summary>The <see cref="Owner"/> of a region whose event had to make room for a newcomer's.</summary>
    public const int Displaced = -1;

    /// <summary>Numbers each region of each frame in a detector's life, from 1.</summary>
    public long Serial;

    /// <summary>The serial of the region that it goes on from; zero for a new one.</summary>
    public long Parent;

    /// <summary>As last seen. Its cells are those of the newest frame only if <see cref="IsSeen"/>.</summary>
    public Cluster Cluster;
    public bool IsSeen;
    public TimeSpan SeenAt;

    /// <summary>When it was last more like an object than like scenery.</summary>
    public TimeSpan LikelyAt;

    public Constancy Body;
    public Trajectory Way;
    public SequentialTest Test;
    public ChangeTimeStatistic Change;

    /// <summary>The cells that it has passed over while it was in doubt, which are not learned if it proves an object.</summary>
    public Box Swept;

    /// <summary>Its cells when its evidence began to gather, or when it last had an event.</summary>
    public Box Origin;

    /// <summary>The id of the object that it is part of; zero while it has raised no alarm.</summary>
    public int Owner;

    /// <summary>It is in the newest frame, and more like an object than like scenery.</summary>
    public readonly bool IsLikely => IsSeen && Test.LogLambda >= CandidateSet.Likely;
}
