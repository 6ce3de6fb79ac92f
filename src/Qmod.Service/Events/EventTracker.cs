using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Opens and ends the events of objects and inputs. The state, and so each output, is always told first.</summary>
internal sealed class EventTracker(StateBoard state, EventRecorder recorder, ObjectEvents objects, TimeProvider clock)
{
    // Keeps a frame that is being decided from switching a relay on just after disarming.
    private readonly Lock gate = new();
    private readonly InputEvents inputs = new(recorder);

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
            if (state.Now.Armed && objects.Match(detector, frame))
                Publish();
            inputs.Show(frame, new Moment(detector.Statistics.Frame, frame.CapturedAt));
            objects.Record(detector, frame);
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
                inputs.End(clock.Now(), reason: null, Publish);
        }
    }

    /// <summary>What befalls the camera or the detector leaves the inputs' events open.</summary>
    public void EndAll(EndReason reason)
    {
        lock (gate)
        {
            bool hadObjects = objects.LetAllGo();
            if (reason is EndReason.Disarmed or EndReason.Stopped && inputs.IsAnyOpen)
                inputs.End(clock.Now(), reason, Publish);
            else if (hadObjects)
                Publish();
            objects.EndAll(reason);
        }
    }

    private void Publish() => state.SetMovers([.. objects.Movers, .. inputs.Movers]);
}
