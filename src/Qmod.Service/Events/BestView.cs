using Qmod.Detection;

namespace Qmod.Service;

/// <summary>
/// Holds the best frame of one event so far, and hands it on now and then, which spares both the memory and the card.
/// </summary>
/// <param name="alarmAt">On the source's clock. The alarm's own frame is saved with the event.</param>
internal sealed class BestView(EventRecorder recorder, OpenEvent subject, TimeSpan alarmAt)
{
    /// <summary>An alert waits this long for the object to come into view.</summary>
    private static readonly TimeSpan FirstLook = TimeSpan.FromSeconds(1.5), Interval = TimeSpan.FromSeconds(5);

    private readonly ViewRating rating = new();
    private CapturedFrame.Hold? held;
    private TimeSpan dueAt = alarmAt + FirstLook;
    private bool isPresented, hasBegun;

    /// <param name="hasEntered">It has just come into a zone, which may be the first that an alert cares about.</param>
    public void Consider(MovingObject seen, CapturedFrame frame, ZoneEntries zones, bool hasEntered)
    {
        bool isBetter = rating.IsBetter(seen, frame.Picture.View);
        if (isBetter && hasBegun)
            (held ??= recorder.Views.TryRent())?.Set(frame);
        if (isBetter && (held is not null || !hasBegun))
            rating.Keep();
        hasBegun = true;
        if (frame.Time < dueAt && !(isPresented && hasEntered))
            return;
        dueAt = frame.Time + Interval;
        HandOn(zones, presents: !isPresented || hasEntered);
    }

    public void Finish(ZoneEntries zones) => HandOn(zones, presents: !isPresented);

    private void HandOn(ZoneEntries zones, bool presents)
    {
        if (held is not null)
            recorder.ReplaceBest(subject, held);
        if (presents)
            recorder.Present(subject, zones.Visited);
        (held, isPresented) = (null, true);
    }
}
