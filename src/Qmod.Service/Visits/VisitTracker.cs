using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Service;

public interface IVisitObserver
{
    /// <summary>A member has come or gone, or has other zones, classes or confirmation. The visit may be new.</summary>
    void Changed(Visit visit);

    /// <summary>Its visit no longer keeps it. This comes before that visit's end.</summary>
    void Retired(Visitor visitor);

    void Ended(Visit visit);
}

/// <summary>Gathers objects and inputs into visits, for the service and for recordings alike. No I/O and no clock.</summary>
/// <remarks>
/// For each frame call <see cref="See"/>, <see cref="Name"/>, <see cref="TellChanges"/> and <see cref="EndFinished"/>. While
/// nothing changes, they allocate nothing. Not thread-safe.
/// </remarks>
public sealed class VisitTracker(IVisitObserver observer)
{
    private readonly List<Visit> visits = [];
    private readonly List<Visitor> present = [];
    private DetectorSettings? settings;
    private long lastId;

    public TimeSpan Pause { get; set; }

    /// <summary>Null while the classifier is switched off.</summary>
    public Namer? Namer { get; set; }

    /// <summary>Those whose events are open.</summary>
    internal List<Visitor> Present => present;

    /// <summary>The quick part of a frame's work, which the outputs wait for.</summary>
    /// <returns>Whether any object has come, gone or changed.</returns>
    public bool See(IDetector detector, Moment now)
    {
        bool isReloaded = !ReferenceEquals(settings, detector.Settings), hasChanged = LetGo(detector.Objects);
        settings = detector.Settings;
        foreach (MovingObject subject in detector.Objects)
        {
            // The detector keeps an object for a while after it has gone. Arming must raise nothing for that.
            Visitor? visitor = Find(subject.Id);
            if (visitor is null && subject.IsMoving)
                (visitor = Admit(now)).Inherit(subject, new Box(0, 0, detector.InputWidth, detector.InputHeight));
            if (visitor is not null)
                hasChanged |= Review(visitor, visitor.See(subject, settings, now, isReloaded));
        }

        return hasChanged;
    }

    /// <returns>Whether anyone's classes have changed.</returns>
    public bool Name(IDetector detector, in FrameView frame, Moment now)
    {
        Namer?.Step(present, detector, frame, now.CapturedAt);
        bool hasChanged = false;
        foreach (Visitor visitor in present)
            hasChanged |= Review(visitor, hasMoved: false);
        return hasChanged;
    }

    /// <summary>All objects but these have gone.</summary>
    /// <returns>Whether any has.</returns>
    public bool LetGo(ReadOnlySpan<MovingObject> remaining)
    {
        int before = present.Count;
        for (int index = before - 1; index >= 0; index--)
        {
            if (present[index].Subject is { } subject && !Holds(remaining, subject.Id))
                Leave(present[index]);
        }

        return present.Count < before;
    }

    public void TellChanges()
    {
        foreach (Visit visit in visits)
        {
            if (!visit.IsChanged)
                continue;
            visit.IsChanged = false;
            observer.Changed(visit);
        }
    }

    /// <param name="now">Null ends every visit, once all have left.</param>
    public void EndFinished(TimeSpan? now)
    {
        for (int index = 0; index < visits.Count; index++)
        {
            Visit visit = visits[index];
            bool isOver = now is null
                || (!visit.IsGoingOn(now.Value, Pause) && !visit.Members.Exists(static member => member.IsPresent));
            while ((isOver ? visit.Members.FirstOrDefault() : visit.FindPastMember(now!.Value, Pause)) is { } past)
            {
                visit.Retire(past);
                observer.Retired(past);
            }

            if (!isOver)
                continue;
            visits.RemoveAt(index--);
            observer.Ended(visit);
        }
    }

    internal Visitor AdmitInput(List<string> zones, Moment now)
    {
        Visitor visitor = Admit(now);
        visitor.BeInput(zones);
        Review(visitor, hasMoved: true);
        return visitor;
    }

    internal void Leave(Visitor visitor)
    {
        visitor.Recognition.Conclude();
        Review(visitor, hasMoved: true);
        visitor.IsPresent = false;
        present.Remove(visitor);
    }

    private static bool Holds(ReadOnlySpan<MovingObject> objects, int id)
    {
        foreach (MovingObject subject in objects)
        {
            if (subject.Id == id)
                return true;
        }

        return false;
    }

    private Visitor? Find(int objectId)
    {
        foreach (Visitor visitor in present)
        {
            if (visitor.Subject?.Id == objectId)
                return visitor;
        }

        return null;
    }

    private Visitor Admit(Moment now)
    {
        if (visits is not [.., { Events: < Visit.MostEvents } latest] || !latest.IsGoingOn(now.CapturedAt, Pause))
            visits.Add(latest = new Visit(now));
        Visitor visitor = new(++lastId, now, latest);
        latest.Members.Add(visitor);
        present.Add(visitor);
        return visitor;
    }

    private bool Review(Visitor visitor, bool hasMoved)
    {
        if (Namer is null)
            visitor.Recognition.GiveUp();
        if (!visitor.Revise() && !hasMoved)
            return false;
        visitor.Visit.IsChanged = true;
        if (visitor.Visit.IsNews(visitor, Pause))
        {
            visitor.Visit.Members.Remove(visitor);
            visits.Add(visitor.Visit = new Visit(visitor.Start) { Members = { visitor }, IsChanged = true });
        }

        return true;
    }
}
