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

    /// <summary>The share of its cells that its parent covered.</summary>
    public float Overlap;
    public RegionHistory History;
    public SequentialTest Test;

    /// <summary>n − k* + 1, as F proposes it.</summary>
    public int Span;
    public float F;

    /// <summary>What its warps last showed, and how many frames ago that was.</summary>
    public WarpFeatures Warps;
    public int WarpsAge;

    /// <summary>The cells that it has passed over while it was in doubt, which are not learned if it proves an object.</summary>
    public Box Swept;

    /// <summary>The cells that it has covered while it looked like an object, until it is known where it went.</summary>
    public Box Suspected;

    /// <summary>Its cells when its evidence began to gather, or when it last had an event.</summary>
    public Box Origin;

    /// <summary>The id of the object that it is part of; zero while it has raised no alarm.</summary>
    public int Owner;

    /// <summary>It is in the newest frame, and more like an object than like scenery.</summary>
    public readonly bool IsLikely => IsSeen && Test.LogLambda >= CandidateSet.Likely;
}
