using Qmod.Detection;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Gives each moving object an event. The <see cref="EventTracker"/> uses it under its lock.</summary>
/// <param name="laterMasks">The limits of later masks; null to take none now.</param>
internal sealed class ObjectEvents(EventRecorder recorder, VisitEvents visits, Func<StorageSettings?> laterMasks)
{
    private readonly OrderedDictionary<Visitor, ObjectEvent> open = [];
    private DetectorSettings settings = new();
    private Moment latest;
    private TimeSpan sourceTime;

    public void Record(List<Visitor> present, IDetector detector, CapturedFrame frame)
    {
        (settings, latest, sourceTime) = (detector.Settings, new Moment(detector.Statistics.Frame, frame.CapturedAt), frame.Time);
        foreach (Visitor visitor in present)
        {
            if (visitor.Subject is null)
                continue;
            if (open.TryGetValue(visitor, out ObjectEvent? known))
                known.TakeMaskIfDue(detector, frame, laterMasks());
            else
                open[visitor] = known = new ObjectEvent(recorder, visits, visitor, detector, frame);
            known.Follow(frame);
        }
    }

    public void HandOnLastPictures()
    {
        foreach ((Visitor visitor, ObjectEvent each) in open)
        {
            if (!visitor.IsPresent)
                each.HandOnLastPicture();
        }
    }

    /// <param name="reason">Null if the detector has let them go.</param>
    public void EndGone(EndReason? reason)
    {
        for (int index = 0; index < open.Count; index++)
        {
            (Visitor visitor, ObjectEvent each) = open.GetAt(index);
            if (visitor.IsPresent)
                continue;
            bool isTooLong = sourceTime - each.SourceTime >= settings.MaximumEventLength;
            each.End(latest, reason ?? (isTooLong ? EndReason.MaxLength : EndReason.Finished), settings.Zones);
            open.RemoveAt(index--);
        }
    }
}
