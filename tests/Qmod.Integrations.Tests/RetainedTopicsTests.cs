using CsCheck;

namespace Qmod.Integrations.Tests;

public class RetainedTopicsTests
{
    private static readonly Message Online = new("availability", [1]);

    [Fact]
    public void AfterAnOutageTheLastStateGoesFirstAndPicturesLast()
    {
        RetainedTopics topics = new();
        topics.Set(new Message("picture", [1], IsPicture: true));
        for (int i = 0; i < 10_000; i++)
            topics.Set(new Message("motion", BitConverter.GetBytes(i)));

        topics.Connected(Online);
        List<Message> sent = Drain(topics);

        Assert.Equal(["motion", "availability", "picture"], sent.Select(message => message.Topic));
        Assert.Equal(9_999, BitConverter.ToInt32(sent[0].Payload));
    }

    [Fact]
    public void AStalledBrokerStillEndsUpWithTheLastStateFromABoundedQueue() =>
        Gen.Select(Gen.Int[0, 5], Gen.Byte).List[0, 1500].Sample(
            steps =>
            {
                RetainedTopics topics = new();
                topics.Connected(Online);
                foreach ((int topic, byte value) in steps)
                    topics.Set(new Message($"{topic}", [value]));

                List<Message> sent = Drain(topics);
                Assert.InRange(sent.Count, 1, RetainedTopics.MostWaiting + 6);
                foreach (var topic in steps.GroupBy(step => $"{step.Item1}"))
                    Assert.Equal([topic.Last().Item2], sent.Last(message => message.Topic == topic.Key).Payload);
            },
            seed: "0000000000aa",
            iter: 50);

    private static List<Message> Drain(RetainedTopics topics)
    {
        List<Message> sent = [];
        while (topics.Take(withOldPictures: true) is { } message)
            sent.Add(message);
        return sent;
    }
}
