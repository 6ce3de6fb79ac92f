namespace Qmod.Integrations;

/// <param name="Retain">True for state, which the broker keeps; false for news of one event.</param>
internal sealed record Message(string Topic, byte[] Payload, bool Retain);

/// <summary>
/// What the broker should be told. Adding never waits, and its memory is bounded however long the broker is away.
/// </summary>
internal sealed class Outbox
{
    public const int MostWaiting = 200;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Message> state = [];
    private readonly List<Message> waiting = [];
    private TaskCompletionSource arrival = NewArrival();
    private bool connected;

    /// <summary>
    /// Sets a retained topic. While connected every change is sent, so a brief alarm is not lost; otherwise only the last.
    /// </summary>
    public void Set(string topic, byte[] payload)
    {
        lock (gate)
        {
            if (state.TryGetValue(topic, out Message? old) && old.Payload.AsSpan().SequenceEqual(payload))
                return;
            state[topic] = new Message(topic, payload, Retain: true);
            if (connected)
                Enqueue(state[topic]);
        }
    }

    public void Announce(string topic, byte[] payload)
    {
        lock (gate)
            Enqueue(new Message(topic, payload, Retain: false));
    }

    /// <summary>Removes a retained topic from the broker, unless it is part of the state.</summary>
    public void EraseIfStale(string topic)
    {
        lock (gate)
        {
            if (!state.ContainsKey(topic))
                Enqueue(new Message(topic, [], Retain: true));
        }
    }

    /// <summary>
    /// Queues the whole state again, as the broker may have lost it, then <paramref name="last"/>, then the news that waited.
    /// </summary>
    public void Connected(Message last)
    {
        lock (gate)
        {
            waiting.InsertRange(0, [.. state.Values, last]);
            connected = true;
        }
    }

    public void Disconnected()
    {
        lock (gate)
        {
            waiting.RemoveAll(message => message.Retain);
            connected = false;
        }
    }

    /// <summary>The oldest message, which stays queued until <see cref="Delivered"/>.</summary>
    /// <param name="more">When there is no message, completes as soon as there is one.</param>
    public Message? Peek(out Task more)
    {
        lock (gate)
        {
            if (arrival.Task.IsCompleted)
                arrival = NewArrival();
            more = arrival.Task;
            return waiting.FirstOrDefault();
        }
    }

    public void Delivered(Message message)
    {
        lock (gate)
            waiting.Remove(message);
    }

    private static TaskCompletionSource NewArrival() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Enqueue(Message message)
    {
        // When full, older values of the same state go first, and otherwise the oldest news. The last value of a
        // state never goes.
        if (waiting.Count >= MostWaiting && waiting.RemoveAll(old => old.Retain && old.Topic == message.Topic) == 0
            && waiting.FindIndex(old => !old.Retain) is >= 0 and int oldest)
        {
            waiting.RemoveAt(oldest);
        }

        waiting.Add(message);
        arrival.TrySetResult();
    }
}
