using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>The outbox, its courier and the rules for alerts, stepped by hand towards a server that is only a list.</summary>
internal sealed class Phone : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private readonly Server server;
    private Courier courier = null!;
    private FaultMemory faults = null!;
    private TimeSpan nextStep;

    public Phone(int? dailyLimit = null)
    {
        server = new Server(this, (AlertSettings)Service.Read("ntfy.url = 'http://127.0.0.1/topic'"), dailyLimit);
        Boot();
    }

    public FakeService Service { get; } = new(inMemory: true);

    public SteppedClock Clock { get; private set; } = new();

    public Outbox Outbox { get; private set; } = null!;

    public bool IsDown { get; set; }

    /// <summary>An alert arrives at once, but its answer takes this long.</summary>
    public TimeSpan AnswerTime { get; set; }

    public List<(Alert Alert, DateTimeOffset At)> Received { get; } = [];

    public IEnumerable<string> Texts => Received.Select(each => each.Alert.Text);

    /// <summary>Nothing is told that the power has gone, and no timer of the old run fires again.</summary>
    public void Boot()
    {
        Service.Clock = Clock = new SteppedClock { Wall = Clock.Wall };
        Outbox = new Outbox("ntfy", Service);
        (faults, nextStep) = (new FaultMemory(Outbox, Clock), TimeSpan.Zero);
        courier = new Courier(Outbox, new AlertRoute(() => server, Clock), Service);
    }

    public void Visit(long number, string name)
    {
        Letter letter = new VisitAlerts().Consider(FakeService.Visit(number, name))!;
        Outbox.Add(letter with { Time = Clock.Wall });
        Wait(0);
    }

    public void Fault(bool isActive) => Hear(new FaultNotice(FakeService.Unplugged, isActive));

    public void Hear(Notice notice)
    {
        foreach (FaultNotice change in faults.Follow(notice with { Time = Clock.Wall }).OfType<FaultNotice>())
            Outbox.Add(new Letter(LetterKind.Fault, change.Time, "") { Fault = change.Fault, IsEnd = !change.Active });
        Wait(0);
    }

    public void Wait(double seconds)
    {
        for (TimeSpan end = Clock.Uptime + TimeSpan.FromSeconds(seconds); ; Clock.Pass(Tick))
        {
            while (Clock.Uptime >= nextStep && courier.Step() is { } pause)
                nextStep = Clock.Uptime + pause;
            if (Clock.Uptime >= end)
                return;
        }
    }

    public void Dispose() => Service.Dispose();

    private sealed record Server(Phone Phone, AlertSettings Like, int? Limit) : AlertSettings("gate", Like.Target, Like.Rules)
    {
        internal override int? DailyLimit => Limit;

        internal override Refusal? Send(Alert alert, Attempt attempt)
        {
            if (Phone.IsDown)
                return new Refusal("Down.", Reach.None);
            Phone.Received.Add((alert, Phone.Clock.Wall));
            Phone.Clock.Pass(Phone.AnswerTime < attempt.Patience ? Phone.AnswerTime : attempt.Patience);
            return Phone.AnswerTime < attempt.Patience ? null : new Refusal("Silent.", Reach.Unanswered);
        }
    }
}
