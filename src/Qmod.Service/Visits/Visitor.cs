using Qmod.Detection;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service;

/// <summary>The object or the input behind one event, as a member of a visit.</summary>
public sealed class Visitor
{
    /// <summary>Evidence of this many times the threshold confirms it.</summary>
    public const double ConfirmingFactor = 4;

    private readonly ZoneEntries zones = new();
    private IReadOnlyList<string> inherited = [];
    private uint? zoneBits;
    private bool hasStrongEvidence;

    internal Visitor(long id, Moment start, Visit visit) =>
        (Mover, Start, Moved, Visit) = (new Mover(id, new Traits([], [], false, false), []), start, start, visit);

    /// <summary>As last seen; null for an input.</summary>
    public MovingObject? Subject { get; private set; }

    /// <summary>A new one at each change, with the zones that it is in now.</summary>
    internal Mover Mover { get; private set; }

    internal Traits Traits => Mover.Traits;

    /// <summary>In the order in which it first entered them.</summary>
    internal IReadOnlyList<string> Visited => zones.Visited;

    public Visit Visit { get; internal set; }

    internal Moment Start { get; }

    internal TimeSpan StartedAt => Start.CapturedAt;

    internal Moment Moved { get; set; }

    internal bool IsPresent { get; set; } = true;

    internal Recognition Recognition { get; } = new();

    /// <summary>It is an earlier visitor that has set off again.</summary>
    internal bool IsResumed => inherited.Count > 0;

    /// <summary>Below zero while it is not confirmed.</summary>
    internal int Gravity => Traits.IsConfirmed ? Classes.Gravity(Traits.Classes) : -1;

    /// <summary>It goes by the name of one that came to rest where it starts, until it has a name of its own.</summary>
    /// <remarks>One that was last seen at the frame's edge has left, and their intersection over union must be a third.</remarks>
    internal void Inherit(MovingObject subject, Box frame)
    {
        bool IsInItsPlace(Visitor other) => other.Subject is { IsMoving: false, Box: var rest }
            && rest.Intersect(frame.Grow(-1)) == rest && 4 * rest.Intersect(subject.Box).Area >= rest.Area + subject.Box.Area;
        Visitor? earlier = Visit.Members.FindLast(other => other.Recognition.Names.Count > 0 && IsInItsPlace(other));
        inherited = earlier?.Recognition.Names ?? [];
    }

    /// <param name="isReloaded">The zones may have other numbers than before.</param>
    /// <returns>Whether it is new, or has changed its zones.</returns>
    internal bool See(MovingObject subject, DetectorSettings settings, Moment now, bool isReloaded)
    {
        (Subject, Moved) = (subject, subject.IsMoving ? now : Moved);

        // The baseline's own threshold is on another statistic.
        double threshold = DetectorSettings.DefaultThreshold(DetectionMode.Fast) / settings.Sensitivity;
        hasStrongEvidence |= subject.PeakLogLambda >= ConfirmingFactor * threshold;
        if (zoneBits == subject.Zones && !isReloaded)
            return false;
        zoneBits = subject.Zones;
        MoveTo(ZoneEntries.Names(subject.Zones, settings.Zones), now.CapturedAt);
        return true;
    }

    /// <summary>A contact or a sensor is believed, and gives the classifier nothing to look at.</summary>
    internal void BeInput(List<string> inZones)
    {
        hasStrongEvidence = true;
        Recognition.GiveUp();
        MoveTo(inZones, StartedAt);
    }

    /// <summary>Brings its classes and its confirmation up to date.</summary>
    /// <returns>Whether they have changed.</returns>
    internal bool Revise()
    {
        IReadOnlyList<string> names = Recognition.Names.Count > 0 ? Recognition.Names : inherited;
        IReadOnlyList<string> classes = names.Count > 0 ? names : Recognition.Verdict;
        bool isConfirmed = hasStrongEvidence || names.Count > 0, isUnchecked = names.Count == 0 && Recognition.IsUnchecked;
        if (ReferenceEquals(classes, Traits.Classes) && isConfirmed == Traits.IsConfirmed && isUnchecked == Traits.IsUnchecked)
            return false;
        Mover = Mover with { Traits = new Traits(Traits.Zones, classes, isConfirmed, isUnchecked) };
        return true;
    }

    private void MoveTo(List<string> present, TimeSpan now) => Mover =
        Mover with { Traits = Traits with { Zones = present }, Entries = [.. Mover.Entries, .. zones.MoveTo(present, now)] };
}
