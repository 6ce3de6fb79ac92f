using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Takes objects and inputs through events and visits. The state, and so each output, is always told first.</summary>
internal sealed class EventTracker
{
    // Keeps a frame that is being decided from switching a relay on just after disarming.
    private readonly Lock gate = new();
    private readonly StateBoard state;
    private readonly TimeProvider clock;
    private readonly VisitEvents visitEvents;
    private readonly VisitTracker visits;
    private readonly ObjectEvents objects;
    private readonly InputEvents inputs;

    /// <param name="laterMasks">The limits of later masks; null to take none now.</param>
    public EventTracker(
        StateBoard state, EventRecorder recorder, VisitEvents visitEvents, Func<StorageSettings?> laterMasks, TimeProvider clock)
    {
        (this.state, this.clock, this.visitEvents, visits) = (state, clock, visitEvents, new VisitTracker(visitEvents));
        (objects, inputs) = (new ObjectEvents(recorder, visitEvents, laterMasks), new InputEvents(recorder, visitEvents, visits));
    }

    /// <param name="kept">What the store keeps.</param>
    /// <param name="namer">Null while the classifier is switched off.</param>
    public void Configure(TimeSpan pause, VisitFilter kept, Namer? namer)
    {
        lock (gate)
            (visits.Pause, visitEvents.Kept, visits.Namer) = (pause, kept, namer);
    }

    /// <summary>Safe from any thread. While disarmed, objects raise no event.</summary>
    public void SetArmed(bool armed)
    {
        lock (gate)
        {
            if (!armed)
                EndAll(EndReason.Disarmed);
            state.SetArmed(armed);
        }
    }

    public void Follow(IDetector detector, CapturedFrame frame)
    {
        lock (gate)
        {
            Moment now = new(detector.Statistics.Frame, frame.CapturedAt);
            if (state.Now.Armed && visits.See(detector, now))
                Publish();
            if (visits.Name(detector, frame.Picture.View, now))
                Publish();
            inputs.Show(frame, now);
            objects.Record(visits.Present, detector, frame);
            Settle(frame.CapturedAt, reason: null);
        }
    }

    /// <summary>Starts an input's event. Safe from any thread.</summary>
    public void Trigger(SensorSettings sensor)
    {
        lock (gate)
        {
            if (state.Now.Armed && inputs.Trigger(sensor, clock.Now()))
                Publish();
        }
    }

    /// <summary>Call often, from any thread.</summary>
    public void Tick(TimeSpan longestEvent, Func<string, Sensor?> findSensor)
    {
        lock (gate)
        {
            if (inputs.Tick(clock.Now(), longestEvent, findSensor))
                Publish();
            Settle(clock.Now(), reason: null);
        }
    }

    /// <summary>What befalls the camera or the detector leaves visits and the inputs' events open.</summary>
    public void EndAll(EndReason reason)
    {
        lock (gate)
        {
            bool endsVisits = reason is EndReason.Disarmed or EndReason.Stopped;
            if (visits.LetGo([]) | (endsVisits && inputs.LetAllGo(clock.Now(), reason)))
                Publish();
            Settle(endsVisits ? null : clock.Now(), reason);
        }
    }

    private void Publish() => state.SetMovers([.. visits.Present.Select(visitor => visitor.Mover)]);

    /// <summary>An event's last picture goes out with its visit's news, which comes before either's end.</summary>
    /// <param name="now">Null ends every visit.</param>
    private void Settle(TimeSpan? now, EndReason? reason)
    {
        objects.HandOnLastPictures();
        visits.TellChanges();
        objects.EndGone(reason);
        inputs.EndGone();
        visits.EndFinished(now);
    }
}
