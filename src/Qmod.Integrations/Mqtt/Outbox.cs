namespace Qmod.Integrations;

/// <param name="Retain">True for state, which the broker keeps; false for news of one event.</param>
/// <param name="IsEvent">News of an object, which no other news pushes out.</param>
internal sealed record Message(string Topic, byte[] Payload, bool Retain, bool IsEvent = false);

/// <summary>
/// What the broker should be told. Adding never waits, and its memory is bounded however long the broker is away.
/// </summary>
/// <param name="dropped">Told of each piece of news that there was no room for. It must not wait.</param>
internal sealed class Outbox(Action dropped)
{
    public const int MostWaiting = 200;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Message> state = [];
    private readonly List<Message> waiting = [];
    private TaskCompletionSource arrival = NewArrival();
    private bool connected;

    /// <summary>Completes when the next message is queued. Take it before emptying the queue.</summary>
    public Task NextArrival
    {
        get
        {
            lock (gate)
                return (arrival = arrival.Task.IsCompleted ? NewArrival() : arrival).Task;
        }
    }

    public int WaitingNews
    {
        get
        {
            lock (gate)
                return waiting.Count(message => !message.Retain);
        }
    }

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

    public void Announce(string topic, byte[] payload, bool isEvent)
    {
        lock (gate)
        {
            // Events and other news each have this much room, and the oldest of the same kind makes way.
            bool IsAlike(Message other) => !other.Retain && other.IsEvent == isEvent;
            if (waiting.Count(IsAlike) >= MostWaiting)
            {
                waiting.RemoveAt(waiting.FindIndex(IsAlike));
                dropped();
            }

            Enqueue(new Message(topic, payload, Retain: false, isEvent));
        }
    }

    /// <summary>Takes every other topic out of the state, and off the broker.</summary>
    public void KeepOnly(IEnumerable<string> topics)
    {
        lock (gate)
        {
            foreach (string topic in state.Keys.Except(topics).ToArray())
            {
                state.Remove(topic);
                EraseIfStale(topic);
            }
        }
    }

    /// <summary>For a new broker or name: the state is forgotten, and the news that waits goes to this topic.</summary>
    public void MoveTo(string newsTopic)
    {
        lock (gate)
        {
            Message[] news = [.. waiting.Where(message => !message.Retain).Select(message => message with { Topic = newsTopic })];
            state.Clear();
            waiting.Clear();
            waiting.AddRange(news);
            connected = false;
        }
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
    public Message? Peek()
    {
        lock (gate)
            return waiting.FirstOrDefault();
    }

    /// <summary>Completes <see cref="NextArrival"/> without a message.</summary>
    public void Wake()
    {
        lock (gate)
            arrival.TrySetResult();
    }

    public void Delivered(Message message)
    {
        lock (gate)
            waiting.Remove(message);
    }

    private static TaskCompletionSource NewArrival() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Enqueue(Message message)
    {
        // When many wait, older values of the same state go. The last value of a state never does.
        if (message.Retain && waiting.Count >= MostWaiting)
            waiting.RemoveAll(old => old.Retain && old.Topic == message.Topic);
        waiting.Add(message);
        arrival.TrySetResult();
    }
}
