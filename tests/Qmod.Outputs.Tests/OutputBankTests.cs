using System.Collections.Concurrent;
using Qmod.Tests;

namespace Qmod.Outputs.Tests;

public sealed class OutputBankTests : IDisposable
{
    private static readonly OutputSettings Relay = new("relay", new NativeLine(null, 17));
    private static readonly OutputSettings Gate = new("gate", new NativeLine(null, 18));

    private readonly ConcurrentDictionary<string, FakeLine> lines = [];
    private readonly ConcurrentDictionary<string, string?> problems = [];
    private readonly OutputBank bank;

    public OutputBankTests() =>
        bank = new(settings => Line(settings), (settings, problem) => problems[settings.Name] = problem, TimeProvider.System);

    public void Dispose() => bank.Dispose();

    [Fact]
    public void WritesOffAtStartAndAgainAtStop()
    {
        bank.Configure([Relay]);
        bank.Dispose();
        Waiting.Until(() => Line(Relay).Writes == "00x");
    }

    [Fact]
    public void AReloadLeavesKeptOutputsAloneAndSwitchesRemovedOnesOff()
    {
        bank.Configure([Relay, Gate]);
        Tell(() => Cause(true));
        bank.Configure([Relay with { Hold = TimeSpan.FromHours(1) }]);
        Waiting.Until(() => Line(Gate).Writes == "010x");
        Tell(() => Cause(false));
        Assert.Equal("01", Line(Relay).Writes);
        Tell(() => bank.Cut(Relay));
        Assert.Equal("010", Line(Relay).Writes);
    }

    [Fact]
    public void AStuckOutputHoldsUpNeitherTheCallerNorAnotherOutput()
    {
        bank.Configure([Relay, Gate]);
        lock (Line(Relay).Bus)
        {
            Cause(true);
            Waiting.Until(() => Line(Gate).Writes == "01");
            Assert.Equal("0", Line(Relay).Writes);
        }

        Waiting.Until(() => Line(Relay).Writes == "01");
    }

    [Fact]
    public void TheMaximumOnTimeNeedsNoFurtherCall()
    {
        bank.Configure([Relay with { MaximumOn = TimeSpan.FromMilliseconds(30) }]);
        Cause(true);
        Waiting.Until(() => Line(Relay).Writes == "010");
    }

    [Fact]
    public void ABrokenLineIsReportedAndCatchesUpWhenItReturns()
    {
        Line(Relay).Broken = true;
        bank.Configure([Relay]);
        Tell(() => Cause(true));
        Assert.Equal("unplugged", problems["relay"]);
        Assert.False(bank.States[0].State.On);
        Line(Relay).Broken = false;
        Waiting.Until(() => problems["relay"] is null);
        Assert.Equal("1", Line(Relay).Writes);
    }

    [Fact]
    public void AHeartbeatBlinksWhileItsCauseStands()
    {
        OutputSettings heartbeat = OutputSettings.For(OutputRole.Heartbeat, "heartbeat", Gate.Line);
        bank.Configure([heartbeat]);
        bank.SetCause(heartbeat, true);
        Waiting.Until(() => Line(heartbeat).Writes.StartsWith("0101", StringComparison.Ordinal));
    }

    private void Cause(bool present) => Array.ForEach([Relay, Gate], output => bank.SetCause(output, present));

    private FakeLine Line(OutputSettings settings) => lines.GetOrAdd(settings.Name, _ => new FakeLine());

    private void Tell(Action news)
    {
        bank.WaitUntilServed(Waiting.Patience);
        news();
        bank.WaitUntilServed(Waiting.Patience);
    }

    private sealed class FakeLine : IOutputLine
    {
        public Lock Bus { get; } = new();

        public bool Broken { get; set; }

        /// <summary>1 for on, 0 for off, x for released.</summary>
        public string Writes { get; private set; } = "";

        public void Drive(bool active)
        {
            lock (Bus)
                Writes += Broken ? throw new IOException("unplugged") : active ? "1" : "0";
        }

        public void Dispose() => Writes += "x";
    }
}
