using Qmod.Detection;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Gives each of the detector's objects an event. The <see cref="EventTracker"/> uses it under its lock.</summary>
/// <param name="storage">The present settings.</param>
internal sealed class ObjectEvents(EventRecorder recorder, Func<StorageSettings> storage, LoadShedder shedder)
{
    private readonly List<ObjectEvent> open = [];
    private DetectorSettings settings = new();
    private Moment latest;
    private long lastId;

    public IEnumerable<Mover> Movers => open.Where(each => each.Subject is not null).Select(each => each.Mover);

    /// <summary>The quick part of a frame's work, which the outputs wait for.</summary>
    /// <returns>Whether any object has come, gone or changed its zones.</returns>
    public bool Match(IDetector detector, CapturedFrame frame)
    {
        bool isReloaded = !ReferenceEquals(settings, detector.Settings), hasChanged = false;
        settings = detector.Settings;
        LetAllGo();
        foreach (MovingObject subject in detector.Objects)
        {
            // The detector keeps an object for a while after it has gone. Arming must raise nothing for that.
            ObjectEvent? own = Find(subject.Id);
            if (own is null && subject.IsMoving)
                open.Add(own = new ObjectEvent(recorder, ++lastId, subject.Id, frame.Time));
            hasChanged |= own?.See(subject, settings.Zones, frame.Time, isReloaded) == true;
        }

        return hasChanged || open.Exists(static each => each.Subject is null);
    }

    /// <summary>The rest of it: records, pictures and ends.</summary>
    public void Record(IDetector detector, CapturedFrame frame)
    {
        latest = new Moment(detector.Statistics.Frame, frame.CapturedAt);
        foreach (ObjectEvent gone in open)
        {
            bool isTooLong = frame.Time - gone.SourceTime >= settings.MaximumEventLength;
            if (gone.Subject is null)
                gone.End(latest, isTooLong ? EndReason.MaxLength : EndReason.Finished, settings.Zones);
        }

        open.RemoveAll(static each => each.Subject is null);
        foreach (ObjectEvent each in open)
            each.Record(detector, frame, shedder.SkipsLaterMasks ? null : storage());
    }

    /// <summary>They are no longer <see cref="Movers"/>.</summary>
    /// <returns>Whether there were any.</returns>
    public bool LetAllGo()
    {
        foreach (ObjectEvent each in open)
            each.Subject = null;
        return open.Count > 0;
    }

    public void EndAll(EndReason reason)
    {
        foreach (ObjectEvent each in open)
            each.End(latest, reason, settings.Zones);
        open.Clear();
    }

    private ObjectEvent? Find(int objectId)
    {
        foreach (ObjectEvent candidate in open)
        {
            if (candidate.ObjectId == objectId)
                return candidate;
        }

        return null;
    }
}
