using CsCheck;

namespace Qmod.Service.Tests;

/// <summary>Random choices, restarts, reloads and changes of directory, schedule and time zone, against a plain model.</summary>
public sealed class ArmModelTests
{
    private static readonly (int From, int To)?[] Schedules = [null, (22, 6), (8, 18)];
    private static readonly (string Name, int Offset)[] Zones = [("Etc/UTC", 0), ("Asia/Tokyo", 9), ("America/Lima", -5)];

    private enum Deed
    {
        Arm,
        Disarm,
        DisarmFor,
        ArmIn,
        Wait,
        Reload,
        Restart,
        Directory,
        Schedule,
        NamedZone,
        SystemZone,
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheArmStateAgreesWithTheModel(uint seed)
    {
        const int Lives = 40;
        PCG dice = new(seed, seed);
        for (int life = 0; life < Lives; life++)
            Live(Gen.Select(Gen.Enum<Deed>(), Gen.Int[0, 35], Gen.Bool).List[10, 30].Generate(dice, null, out _));
    }

    /// <param name="steps">Each is done to a running service, or between a stop and a start.</param>
    private static void Live(List<(Deed Deed, int Choice, bool WhileStopped)> steps)
    {
        (Yard yard, Model model) = (new Yard(), new Model());
        yard.Clock.Wall += TimeSpan.FromMinutes(10);
        yard.Start("");
        foreach ((int index, (Deed deed, int choice, bool whileStopped)) in steps.Index())
        {
            model.Do(deed, choice);
            void ChangeWorld()
            {
                yard.Clock.Wall += TimeSpan.FromHours(deed == Deed.Wait ? choice : 0);
                yard.Clock.Zone = TimeZoneInfo.FindSystemTimeZoneById(Zones[model.SystemZone].Name);
                yard.Store = deed == Deed.Directory ? $"store{choice % 3}" : yard.Store;
            }

            if (deed is Deed.Arm or Deed.Disarm)
                yard.Service.SetArmed(deed == Deed.Arm, "the test");
            else if (deed == Deed.DisarmFor)
                yard.Service.DisarmFor(TimeSpan.FromSeconds(10), "the test");
            else if (deed == Deed.ArmIn)
                yard.Service.ArmIn(TimeSpan.FromSeconds(10), "the test");
            else if (deed == Deed.Restart || whileStopped)
                yard.Start(model.Configuration, ChangeWorld);
            else
                ChangeWhileRunning(yard, ChangeWorld, deed is Deed.Wait or Deed.SystemZone ? null : model.Configuration);
            yard.Wait(0.25);
            Assert.True(model.Armed == yard.IsArmed, $"Not {model.Armed} after {string.Join(", ", steps.Take(index + 1))}");
            if (model.Timer is null)
                continue;

            if (whileStopped)
                yard.Start(model.Configuration);
            Assert.False(yard.IsArmed);
            yard.Wait(11);
            model.EndTimer();
            Assert.True(model.Armed == yard.IsArmed, $"The timer ran out after {string.Join(", ", steps.Take(index + 1))}");
        }

        yard.Close();
    }

    private static void ChangeWhileRunning(Yard yard, Action change, string? reloaded)
    {
        change();
        if (reloaded is not null)
            yard.Reload(reloaded);
    }

    /// <summary>It never stops, and walks through every hour.</summary>
    private sealed class Model
    {
        private int hour = 12, schedule;
        private int? namedZone;
        private bool? chosen;

        public int SystemZone { get; private set; }

        public Deed? Timer { get; private set; }

        public bool Armed => Timer is null && (chosen ?? Scheduled ?? true);

        public string Configuration => (Schedules[schedule] is var (from, to) ? $"arm.hours = '{from}:00 to {to}:00'\n" : "")
            + (namedZone is { } zone ? $"location.time_zone = '{Zones[zone].Name}'" : "");

        private int Zone => namedZone ?? SystemZone;

        private bool? Scheduled => Schedules[schedule] is var (from, to)
            ? (hour + Zones[Zone].Offset - from + 48) % 24 < (to - from + 24) % 24
            : null;

        public void Do(Deed deed, int choice)
        {
            (int, int) before = (schedule, Zone);
            chosen = deed is Deed.Arm or Deed.Disarm ? deed == Deed.Arm : deed == Deed.ArmIn && Armed ? true : chosen;
            Timer = deed == Deed.DisarmFor || (deed == Deed.ArmIn && !Armed) ? deed : null;
            schedule = deed == Deed.Schedule ? choice % 3 : schedule;
            SystemZone = deed == Deed.SystemZone ? choice % 3 : SystemZone;
            namedZone = deed != Deed.NamedZone ? namedZone : choice % 4 < 3 ? choice % 4 : null;
            if (Scheduled is not null && before != (schedule, Zone))
                chosen = null;
            for (int hours = deed == Deed.Wait ? choice : 0; hours > 0; hours--)
            {
                bool? was = Scheduled;
                hour++;
                chosen = Scheduled == was ? chosen : null;
            }
        }

        public void EndTimer() => (chosen, Timer) = (Timer == Deed.ArmIn ? true : null, null);
    }
}
