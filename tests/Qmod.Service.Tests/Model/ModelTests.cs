using CsCheck;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>Random lives of the service. After each step the relays, status, events and listeners agree with the model.</summary>
public sealed class ModelTests
{
    private static readonly string[] Places = ["first", "second", "local"];
    private static readonly string[] Subjects = ["event", "motion", "armed", "fault camera", "fault output"];

    // Objects, reloads and the return of what has gone come more often, or most lives would be spent idle.
    private static readonly Act[] Acts =
        [.. Enum.GetValues<Act>(), Act.Appear, Act.Walk, Act.Walk, Act.Vanish, Act.Reload, Act.Reload, Act.Arm, Act.Plug];

    private static readonly Gen<Step> Steps =
        Gen.Select(Gen.Int[0, Acts.Length - 1], Gen.Int[0, Step.Choices - 1], (act, choice) => new Step(Acts[act], choice));

    [Fact]
    public Task TheServiceAgreesWithTheModel()
    {
        // A life is mostly spent waiting for another thread, so several run side by side.
        const int Seeds = 8;
        int livesASeed = Repository.IsLongRun ? 250 : 100;
        return Task.WhenAll(Enumerable.Range(1, Seeds).Select(seed => OnOwnThread(() =>
        {
            PCG dice = new((uint)seed, (ulong)seed);
            using ServiceLog log = new(TextWriter.Null);
            for (int life = 0; life < livesASeed; life++)
                Live(Steps.List[4, 24].Generate(dice, null, out _), log);
        })));
    }

    private static Task OnOwnThread(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

    private static void Live(List<Step> steps, ServiceLog log)
    {
        using ScratchDirectory scratch = new(inMemory: true);
        (Rig rig, Model model, List<Step> done) = (new Rig(scratch, log), new Model(), []);
        void Agree(Func<(string Expected, string Actual)> compare)
        {
            (string Expected, string Actual) seen = ("", "");
            if (!Waiting.Within(Waiting.Patience / 6, () => (seen = compare()).Expected == seen.Actual))
                Assert.Fail($"After {string.Join(", ", done)}\nExpected: {seen.Expected}\nActual:   {seen.Actual}");
        }

        void Start()
        {
            rig.Start();
            model.Start(rig.World);
        }

        void WatchAndCompare()
        {
            if (rig.World.IsPlugged)
            {
                rig.Watch();
                model.Watch(rig.World);
            }

            rig.Settle();
            Agree(() => State(rig, model));
            Agree(() => Heard(rig.Prompt, rig, model));
            Agree(() => Heard(rig.World.IsListenerStalled ? rig.Prompt : rig.Slow, rig, model));
            Agree(() => Saved(rig, model));
        }

        void Stop()
        {
            rig.Stop();
            model.Stop();
            Assert.Equal(((false, false, false), 1, 1), (rig.Relays, rig.Prompt.Starts, rig.Slow.Starts));
            Agree(() => Heard(rig.Slow, rig, model));
            Agree(() => Saved(rig, model));
        }

        void Pass(TimeSpan time)
        {
            rig.Pass(time);
            model.Pass(time, rig.World);
        }

        Start();
        WatchAndCompare();
        foreach (Step step in steps)
        {
            done.Add(step);
            Pass(step.Delay);
            Agree(() => State(rig, model));
            World before = rig.World;
            rig.World = before.After(step);
            model.Do(step, before, rig.World);
            Task meanwhile = step.Act == Act.AppearDuringReload ? OnOwnThread(rig.Reload) : Task.CompletedTask;
            if (step.Act is Act.Arm or Act.Disarm)
                rig.Service.SetArmed(step.Act == Act.Arm, "the test");
            else if (step.Act == Act.Unplug && before.IsPlugged)
                rig.Unplug();
            else if (step.Act == Act.Reload)
                rig.Reload();
            else if (step.Act == Act.BreakLine)
                Pass(TimeSpan.FromSeconds(1.1));
            if (step.Act == Act.Restart)
            {
                Stop();
                Start();
            }

            if (step.Act == Act.BreakLine)
                Agree(() => State(rig, model));
            WatchAndCompare();
            Assert.True(meanwhile.Wait(Waiting.Patience));
            rig.Settle();
        }

        Stop();
    }

    private static (string, string) State(Rig rig, Model model)
    {
        ServiceStatus status = rig.Service.Status;
        string[] faults = [.. status.Faults.Select(fault => fault.Source).Order()];
        bool storage = model.StorageFault ?? faults.Contains("storage");
        string[] expected = [.. model.Faults, .. storage ? ["storage"] : (string[])[]];
        return (
            $"{(model.Armed, model.Motion, model.Events, (model.Lamp, model.Gate, expected.Length > 0))} "
                + $"[{string.Join(',', model.ActiveZones)}] [{string.Join(',', expected)}]",
            $"{(status.Armed, status.Motion, status.Events, rig.Relays)} "
                + $"[{string.Join(',', status.ActiveZones.Order())}] [{string.Join(',', faults)}]");
    }

    /// <summary>Order holds within each subject. The storage's fault starts and ends in turn, and ends up as it is.</summary>
    private static (string, string) Heard(RecordingListener listener, Rig rig, Model model)
    {
        static IEnumerable<string> About(IEnumerable<string> heard, string subject) =>
            heard.Where(line => line.StartsWith(subject, StringComparison.Ordinal));
        static string BySubject(IEnumerable<string> heard) => string.Join("; ", Subjects.SelectMany(each => About(heard, each)));
        string[] heard = [.. listener.Heard], storage = [.. About(heard, "fault storage")];
        bool stands = rig.Service.Status.Faults.Any(fault => fault.Kind == FaultKind.Storage);
        return (
            $"{BySubject(model.Heard)} {stands} {string.Concat(storage.Select((_, index) => $"fault storage {index % 2 == 0}"))}",
            $"{BySubject(heard)} {storage.Length % 2 == 1} {string.Concat(storage)}");
    }

    private static (string, string) Saved(Rig rig, Model model)
    {
        Model.Event[] expected = [.. Places.SelectMany(place => model.Saved.Where(each => each.Place == place))];
        var actual = Places.SelectMany(place => rig.SavedOn(place).Select(record => (place, record)));
        bool IsKnown(int index) => index >= expected.Length || !expected[index].IsDisturbed;
        return (
            string.Join("; ", expected.Select((each, index) => $"{each.Place} {each.Id} {(IsKnown(index) ? each.End : "")}")),
            string.Join("; ", actual.Select((each, index) =>
                $"{each.place} {each.record.LogLambda ?? 0} {(IsKnown(index) ? each.record.End?.Reason : null)}")));
    }
}
