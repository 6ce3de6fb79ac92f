namespace Qmod.Service;

/// <summary>
/// Holds the best frame of one event so far, and hands it on now and then, which spares both the memory and the card.
/// </summary>
/// <param name="alarmAt">On the source's clock. The alarm's own frame is saved with the event.</param>
internal sealed class BestView(EventRecorder recorder, OpenEvent subject, Visitor visitor, TimeSpan alarmAt)
{
    /// <summary>It is first shown once the object has had this long to come into view.</summary>
    private static readonly TimeSpan FirstLook = TimeSpan.FromSeconds(1), Interval = TimeSpan.FromSeconds(5);

    private readonly ViewRating rating = new();
    private CapturedFrame.Hold? held;
    private TimeSpan dueAt = alarmAt + FirstLook;
    private bool isPresented, hasBegun;

    public double Rating => Math.Round(rating.Best, 3);

    /// <param name="hasEntered">It has just come into a zone.</param>
    /// <param name="isKnownBetter">It has just been named or confirmed. Either may send an alert, with the picture.</param>
    public void Consider(CapturedFrame frame, bool hasEntered, bool isKnownBetter)
    {
        bool isBetter = rating.IsBetter(visitor.Subject!.Value, frame.Picture.View);
        if (isBetter && hasBegun)
            (held ??= recorder.Views.TryRent())?.Set(frame);
        if (isBetter && (held is not null || !hasBegun))
            rating.Keep();
        hasBegun = true;
        bool isDue = frame.Time >= dueAt;
        if (isDue)
            dueAt = frame.Time + Interval;
        if (isDue || hasEntered || isKnownBetter)
            HandOn(presents: isPresented ? hasEntered : isDue);
    }

    public void Finish() => HandOn(presents: !isPresented);

    private void HandOn(bool presents)
    {
        if (held is not null)
            recorder.ReplaceBest(subject, held, Rating);
        if (presents)
            recorder.Present(subject, visitor.Visited);
        visitor.Visit.IsChanged |= presents;
        (held, isPresented) = (null, isPresented || presents);
    }
}
