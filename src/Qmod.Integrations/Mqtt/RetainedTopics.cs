namespace Qmod.Integrations;

internal sealed record Message(string Topic, byte[] Payload, bool IsPicture = false);

/// <summary>
/// The state that the broker should retain. Setting never waits, and its memory is bounded however long the broker is away.
/// </summary>
internal sealed class RetainedTopics
{
    public const int MostWaiting = 200;

    private readonly Lock gate = new();
    private readonly OrderedDictionary<string, Message> state = [];
    private readonly List<Message> waiting = [], oldPictures = [];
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

    /// <summary>While connected every change is sent, so a brief alarm is not lost; otherwise only the last.</summary>
    public void Set(Message message)
    {
        lock (gate)
        {
            if (state.TryGetValue(message.Topic, out Message? old) && old.Payload.AsSpan().SequenceEqual(message.Payload))
                return;
            state[message.Topic] = message;
            if (connected)
                Enqueue(message);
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

    /// <summary>Removes a retained topic from the broker, unless it is part of the state.</summary>
    public void EraseIfStale(string topic)
    {
        lock (gate)
        {
            if (!state.ContainsKey(topic))
                Enqueue(new Message(topic, []));
        }
    }

    /// <summary>Queues the whole state again, as the broker may have lost it, and then <paramref name="last"/>.</summary>
    public void Connected(Message last)
    {
        lock (gate)
        {
            waiting.InsertRange(0, [.. state.Values.Where(message => !message.IsPicture), last]);
            oldPictures.AddRange(state.Values.Where(message => message.IsPicture));
            connected = true;
        }
    }

    public void Disconnected()
    {
        lock (gate)
        {
            waiting.Clear();
            oldPictures.Clear();
            connected = false;
        }
    }

    /// <summary>The oldest message, which is taken off the queue.</summary>
    /// <param name="withOldPictures">Those from before the connection go after all else, as a broker may hang up on one.</param>
    public Message? Take(bool withOldPictures)
    {
        lock (gate)
        {
            List<Message> queue = waiting.Count == 0 && withOldPictures ? oldPictures : waiting;
            Message? first = queue.FirstOrDefault();
            queue.RemoveRange(0, Math.Min(1, queue.Count));
            return first;
        }
    }

    /// <summary>Completes <see cref="NextArrival"/> without a message.</summary>
    public void Wake()
    {
        lock (gate)
            arrival.TrySetResult();
    }

    private static TaskCompletionSource NewArrival() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Enqueue(Message message)
    {
        // When many wait, older values of the same state go, and so do older pictures. The last value never does.
        oldPictures.RemoveAll(old => old.Topic == message.Topic);
        if (waiting.Count >= MostWaiting || message.IsPicture)
            waiting.RemoveAll(old => old.Topic == message.Topic);
        waiting.Add(message);
        arrival.TrySetResult();
    }
}
