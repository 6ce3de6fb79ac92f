using System.Text.RegularExpressions;
using CsCheck;
using Qmod.Service;

namespace Qmod.Integrations.Tests;

/// <summary>What a phone is told, and when. The clock starts at noon on 1 June 2030, and the cool-down is a minute.</summary>
public sealed partial class OutboxTests : IDisposable
{
    private readonly Phone phone = new();

    private enum Happening
    {
        Visit,
        Outage,
        Hang,
        Return,
        SlowAnswers,
        Restart,
        PowerCut,
        VisitWithPowerCut,
        Wait,
    }

    public void Dispose() => phone.Dispose();

    [Fact]
    public void EachVisitIsToldThroughOutagesSlowAnswersRestartsAndPowerCuts() =>
        Gen.Select(Gen.Enum<Happening>(), Gen.Int[0, 40]).List[5, 40].Sample(Live, seed: "0000000000aa", iter: 150, threads: 1);

    [Fact]
    public void TheCooldownDefersAndMergesButAPersonDoesNotWait()
    {
        foreach ((int number, string name) in new[] { (1, "animal"), (2, "person"), (3, "unknown"), (4, "vehicle") })
            phone.Visit(number, name);
        phone.Wait(59);
        Assert.Equal(["Animal at 12:00:00 (visit 1)", "Person at 12:00:00 (visit 2)"], phone.Texts);
        phone.Wait(1);
        Assert.Equal(
            "2 visits from 12:00:00 to 12:00:00:\nVehicle at 12:00:00 (visit 4)\nMotion at 12:00:00 (visit 3)",
            phone.Texts.Last());
    }

    [Fact]
    public void ALongBacklogIsOneSummaryThatSaysWhenAndGoesSoonAfterTheReturn()
    {
        phone.IsDown = true;
        for (int number = 1; number <= 30; number++)
        {
            phone.Visit(number, number == 20 ? "person" : "animal");
            phone.Wait(60);
        }

        phone.IsDown = false;
        phone.Wait(15);
        string[] lines = Assert.Single(phone.Texts).Split('\n');
        Assert.Equal(("Person at 12:19:00 on 2030-06-01 (visit 20)", "and 22 more"), (lines[1], lines[^1]));
        Assert.StartsWith("30 visits from 12:00:00 on 2030-06-01 to ", lines[0]);
    }

    [Fact]
    public void WhileAllIsWellNothingIsWritten()
    {
        for (int number = 1; number <= 3; number++)
        {
            phone.Visit(number, "person");
            phone.Wait(60);
        }

        Assert.Equal((3, false), (phone.Received.Count, Directory.Exists(phone.Service.OutboxDirectory)));
    }

    [Fact]
    public void ASlowServerRingsOnlyUntilItIsGivenLonger()
    {
        phone.AnswerTime = TimeSpan.FromSeconds(20);
        phone.Visit(1, "person");
        phone.Wait(600);
        phone.Visit(2, "person");
        Assert.Equal([2, 1], phone.Received.CountBy(each => each.Alert.Id).Select(each => each.Value));
    }

    [Theory]
    [InlineData(70)]
    [InlineData(200)]
    [InlineData(640)]
    [InlineData(3600)]
    public void AfterAServerHasHungTheAlertGoesWithItsPictureWithin30Seconds(int seconds)
    {
        (phone.IsHung, phone.ReturnsAt) = (true, phone.Clock.Wall.AddSeconds(seconds));
        phone.Visit(1, "person");
        phone.Wait(seconds + 30);
        (Alert alert, DateTimeOffset at) = Assert.Single(phone.Received);
        Assert.InRange(at, phone.ReturnsAt, phone.ReturnsAt.AddSeconds(30));
        Assert.False(alert.Picture.IsEmpty);
    }

    [Theory]
    [InlineData(false, 8)]
    [InlineData(true, 21)]
    public void AServerThatPassesAlertsOnAndNeverAnswersRingsOnlyNowAndThen(bool answersProbes, int inAnHour)
    {
        (phone.AnswerTime, phone.IsSlowOnlyWithAlerts) = (TimeSpan.MaxValue, answersProbes);
        phone.Visit(1, "person");
        phone.Wait(3600);
        Assert.InRange(phone.Received.Count, 4, inAnHour);
        Assert.Single(phone.Received.DistinctBy(each => each.Alert.Id));
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 1)]
    public void AVisitThatAStartTellsAgainIsARepeatAndWaitsOnlyOnce(bool wasDown, int alerts)
    {
        phone.IsDown = wasDown;
        phone.Hear(FakeService.Visit(1, "person"));
        phone.Boot();
        phone.IsDown = false;
        phone.Hear(FakeService.Visit(1, "person"));
        Assert.Equal([alerts], phone.Received.CountBy(each => (each.Alert.Id, each.Alert.Text)).Select(each => each.Value));
    }

    [Fact]
    public void TheEndOfAFaultOutlastsAPowerCutInTheSameMoment()
    {
        phone.Fault(isActive: true);
        phone.Post(new FaultNotice(FakeService.Unplugged, Active: false));
        phone.Boot();
        phone.Wait(0);
        Assert.StartsWith("Fault cleared (camera)", phone.Texts.Last());
    }

    [Fact]
    public void AFaultThatFlapsIsMergedAndItsLastStateIsAlwaysTold()
    {
        foreach (bool isActive in (bool[])[true, false, true, false, true])
        {
            phone.Fault(isActive);
            phone.Wait(5);
        }

        phone.Wait(60);
        Assert.Equal(
            [
                "Fault (camera): The camera was unplugged.", "Fault cleared (camera) at 12:00:05.",
                "Fault (camera) from 12:00:10, 2 times: The camera was unplugged.",
            ],
            phone.Texts);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheEndOfAFaultIsToldAfterAPowerCutUnlessItComesBack(bool comesBack)
    {
        phone.Fault(isActive: true);
        phone.Boot();
        if (comesBack)
            phone.Fault(isActive: true);
        phone.Wait(30);
        phone.Hear(new StatusNotice(phone.Service.Status));
        Assert.Equal(2, phone.Received.Count);
        Assert.StartsWith(comesBack ? "Fault (camera)" : "Fault cleared (camera)", phone.Texts.Last());
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(9, 0)]
    [InlineData(0, 12)]
    public void ABusyDayStaysWithinTheServersLimit(int restartAt, int sentByOthers)
    {
        using Phone limited = new(dailyLimit: 25) { SentByOthers = sentByOthers };
        for (int number = 1; number <= 70; number++)
        {
            if (number == restartAt)
                limited.Boot();
            limited.Visit(number, "vehicle");
            limited.Clock.Pass(TimeSpan.FromMinutes(10));
        }

        Assert.InRange(limited.Received.Count + sentByOthers, 20, 23);
    }

    [Fact]
    public void ItIsBoundedAndKeepsTheGravest()
    {
        byte[] picture = new byte[Outbox.PictureRoom / 4];
        for (int number = 0; number < Outbox.Room + 10; number++)
            phone.Outbox.Add(new Letter(LetterKind.Visit, default, "x") { Gravity = number == 0 ? 2 : 0, Picture = picture });
        phone.Outbox.Add(new Letter(LetterKind.Fault, default, ""));

        Letter[] letters = phone.Outbox.Letters;
        Assert.Equal((Outbox.Room + 1, 10), (letters.Length, phone.Service.Dropped));
        Assert.Equal((2, false), (letters[0].Gravity, letters[0].Picture.IsEmpty));
        Assert.Equal(4, letters.Count(each => !each.Picture.IsEmpty));
    }

    [Fact]
    public void VersionOneIsReadAndWhatIsTornOrLaterIsPassedOver()
    {
        string folder = Directory.CreateDirectory(Path.Combine(phone.Service.OutboxDirectory!, "ntfy")).FullName;
        const string Waiting =
            """{"kind":"visit","time":"2030-06-01T11:00:00+02:00","text":"person","version":1,"id":"a","visit":7}""";
        File.WriteAllText(Path.Combine(folder, "000000000001.json"), Waiting);
        File.WriteAllText(Path.Combine(folder, "000000000002.json"), Waiting.Replace("1,\"id\":\"a\"", "2,\"id\":\"b\""));
        File.WriteAllText(Path.Combine(folder, "000000000003.json.qmod-tmp"), Waiting[..20]);
        File.WriteAllText(Path.Combine(folder, "000000000003.jpg"), "");

        phone.Boot();
        phone.Wait(0);

        Assert.Equal("Person at 11:00:00 on 2030-06-01 (visit 7)", Assert.Single(phone.Texts));
        Assert.Equal("000000000002.json", Path.GetFileName(Assert.Single(Directory.GetFiles(folder))));
    }

    private static void Live(List<(Happening What, int Choice)> steps)
    {
        using Phone phone = new();
        int visits = 0;
        foreach ((Happening what, int choice) in steps)
        {
            phone.IsDown = what == Happening.Outage || (phone.IsDown && what != Happening.Return);
            phone.IsHung = what == Happening.Hang || (phone.IsHung && what != Happening.Return);
            phone.AnswerTime = what == Happening.SlowAnswers ? TimeSpan.FromSeconds(choice) : phone.AnswerTime;

            // A summary names only its first few.
            if (what == Happening.Visit && phone.Outbox.Count < 8)
                phone.Visit(++visits, Storage.Classes.All[choice % 4]);
            if (what == Happening.VisitWithPowerCut && phone.Outbox.Count < 8)
                CutBeforeItIsSent(phone, FakeService.Visit(++visits, "person"), hasEnded: choice % 2 == 0);
            if (what == Happening.Restart)
                phone.Outbox.Dispose();
            phone.Wait(what == Happening.Wait ? choice * choice / 4 : 0);
            if (what is Happening.Restart or Happening.PowerCut)
                phone.Boot();
        }

        // By then no cool-down holds anything back.
        int untilReturn = 90 + steps[^1].Choice;
        phone.ReturnsAt = phone.Clock.Wall.AddSeconds(untilReturn);
        phone.Wait(untilReturn + 30);
        Assert.All(phone.Received, each => Assert.True(each.At <= phone.ReturnsAt.AddSeconds(30)));
        IEnumerable<string> told =
            phone.Texts.SelectMany(text => VisitNumber().Matches(text)).Select(match => match.Groups[1].Value);
        Assert.Equal(Enumerable.Range(1, visits).Select(number => $"{number}").ToHashSet(), told.ToHashSet());
        Assert.Equal(0, phone.Outbox.Count);
    }

    /// <summary>The service tells a visit again at its start if the event was left open.</summary>
    private static void CutBeforeItIsSent(Phone phone, VisitNotice visit, bool hasEnded)
    {
        phone.Post(visit);
        if (hasEnded)
            phone.Post(FakeService.End(visit.Record.Visit));
        phone.Boot();
        if (!hasEnded)
            phone.Visit(visit.Record.Visit, "person");
    }

    [GeneratedRegex(@"\(visit (\d+)\)")]
    private static partial Regex VisitNumber();
}
