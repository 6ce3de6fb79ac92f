using CsCheck;

namespace Qmod.Integrations.Tests;

public class OutboxTests
{
    private static readonly Message Online = new("availability", [1], Retain: true);

    [Fact]
    public void ALongOutageKeepsTheLastStateAndTheNewestEvents()
    {
        int dropped = 0;
        Outbox outbox = new(() => dropped++);
        for (int i = 0; i < 10_000; i++)
        {
            outbox.Set("motion", BitConverter.GetBytes(i));
            outbox.Announce("event", BitConverter.GetBytes(i), isEvent: true);
        }

        for (int i = 0; i < 1000; i++)
            outbox.Announce("event", [], isEvent: false);

        outbox.Connected(Online);
        List<Message> sent = Drain(outbox);

        Assert.Equal(9_999, BitConverter.ToInt32(sent[0].Payload));
        Assert.Same(Online, sent[1]);
        Assert.Equal(
            Enumerable.Range(10_000 - Outbox.MostWaiting, Outbox.MostWaiting),
            sent.Where(message => message.IsEvent).Select(message => BitConverter.ToInt32(message.Payload)));
        Assert.Equal(11_000 - 2 * Outbox.MostWaiting, dropped);
    }

    [Fact]
    public void AStalledBrokerStillEndsUpWithTheLastStateFromABoundedQueue() =>
        Gen.Select(Gen.Int[0, 5], Gen.Byte).List[0, 1500].Sample(
            steps =>
            {
                Outbox outbox = new(() => { });
                outbox.Connected(Online);
                foreach ((int topic, byte value) in steps)
                {
                    if (topic == 0)
                        outbox.Announce("0", [value], isEvent: true);
                    else
                        outbox.Set($"{topic}", [value]);
                }

                List<Message> sent = Drain(outbox);
                Assert.InRange(sent.Count, 1, 2 * Outbox.MostWaiting + 6);
                foreach (var topic in steps.Where(step => step.Item1 > 0).GroupBy(step => $"{step.Item1}"))
                    Assert.Equal([topic.Last().Item2], sent.Last(message => message.Topic == topic.Key).Payload);
            },
            seed: "0000000000aa",
            iter: 50);

    private static List<Message> Drain(Outbox outbox)
    {
        List<Message> sent = [];
        while (outbox.Peek() is { } message)
        {
            sent.Add(message);
            outbox.Delivered(message);
        }

        return sent;
    }
}
