using Qmod.Service;
using Qmod.Tests;

namespace Qmod.Integrations.Tests;

/// <summary>The outbox, its courier and the rules for alerts, stepped by hand towards a server that is only a list.</summary>
internal sealed class Phone : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private readonly Server server;
    private Courier courier = null!;
    private OutboxIntake intake = null!;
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

    /// <summary>From then on the server is well, whatever else is set.</summary>
    public DateTimeOffset ReturnsAt { get; set; } = DateTimeOffset.MaxValue;

    /// <summary>Connections are taken, but nothing is read or answered.</summary>
    public bool IsHung { get; set; }

    /// <summary>If so, a probe is answered at once.</summary>
    public bool IsSlowOnlyWithAlerts { get; set; }

    /// <summary>What the server has counted today, besides <see cref="Received"/>.</summary>
    public int SentByOthers { get; set; }

    public List<(Alert Alert, DateTimeOffset At)> Received { get; } = [];

    public IEnumerable<string> Texts => Received.Select(each => each.Alert.Text);

    /// <summary>Nothing is told that the power has gone, and no timer of the old run fires again.</summary>
    public void Boot()
    {
        Service.Clock = Clock = new SteppedClock { Wall = Clock.Wall };
        Outbox = new Outbox("ntfy", Service);
        (intake, nextStep) = (new OutboxIntake(Outbox, Clock, LetterOf), TimeSpan.Zero);
        courier = new Courier(Outbox, new AlertRoute(() => server, Clock), Service);
    }

    public void Visit(long number, string name)
    {
        Hear(FakeService.Visit(number, name));
        Hear(FakeService.End(number));
    }

    public void Fault(bool isActive) => Hear(new FaultNotice(FakeService.Unplugged, isActive));

    public void Hear(Notice notice)
    {
        Post(notice);
        Wait(0);
    }

    /// <summary>The courier has no turn yet.</summary>
    public void Post(Notice notice) => intake.Hear(notice with { Time = Clock.Wall });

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

    private static Letter? LetterOf(Notice notice) => notice switch
    {
        VisitNotice visit => new VisitAlerts().Consider(visit)! with { Time = notice.Time },
        FaultNotice(var fault, var active) => new Letter(LetterKind.Fault, notice.Time, "") { Fault = fault, IsEnd = !active },
        _ => null,
    };

    /// <param name="alert">Null for a probe.</param>
    private Refusal? Serve(Alert? alert, Attempt attempt)
    {
        bool isWell = Clock.Wall >= ReturnsAt;
        if (IsDown && !isWell)
            return new Refusal("Down.", Reach.None);
        if (alert is not null && (isWell || !IsHung))
            Received.Add((alert, Clock.Wall));
        TimeSpan time = isWell || (alert is null && IsSlowOnlyWithAlerts) ? default : IsHung ? TimeSpan.MaxValue : AnswerTime;
        Clock.Pass(time < attempt.Patience ? time : attempt.Patience);
        return time < attempt.Patience ? null : new Refusal("Silent.", Reach.Unanswered);
    }

    private sealed record Server(Phone Phone, AlertSettings Like, int? Limit) : AlertSettings("gate", Like.Target, Like.Rules)
    {
        internal override int? DailyLimit => Limit;

        internal override Refusal? Send(Alert alert, Attempt attempt) => Phone.Serve(alert, attempt);

        internal override Refusal? Probe(Attempt attempt) => Phone.Serve(null, attempt);

        internal override int? AskCountOfToday(Attempt attempt) => Phone.Received.Count + Phone.SentByOthers;
    }
}
