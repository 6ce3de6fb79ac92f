namespace Qmod.Outputs;

/// <summary>All the outputs. Giving one its cause never waits for hardware, and is safe from any thread.</summary>
/// <param name="report">Told of each problem with an output, and given null once it works again or is removed.</param>
public sealed class OutputBank(
    Func<OutputSettings, IOutputLine> createLine, Action<OutputSettings, string?> report, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private volatile Output[] outputs = [];

    public IReadOnlyList<(OutputSettings Settings, OutputState State)> States =>
        [.. outputs.Select(output => (output.Settings, output.State))];

    /// <summary>Completes once everything told so far has reached the hardware.</summary>
    public Task Served => Task.WhenAll(outputs.Select(output => output.Served));

    /// <summary>Adopts a new list. An output that stays the same one is not disturbed, and a new one has no cause.</summary>
    public void Configure(IReadOnlyList<OutputSettings> wanted)
    {
        // Those that go are released first, as a new one may need the same line.
        Output[] leaving = [.. outputs.Where(output => !wanted.Any(output.Settings.IsSameOutput))];
        Stop(leaving);
        foreach (Output output in leaving)
            report(output.Settings, null);

        outputs = [.. wanted.Select(settings =>
        {
            Output output = Find(settings) ?? new(settings, createLine(settings), report, clock);
            output.Retime(settings);
            return output;
        })];
        WaitUntilServed(Patience);
    }

    /// <param name="renewed">There is a new cause, even if an older one still stands.</param>
    public void SetCause(OutputSettings output, bool present, bool renewed = false) => Find(output)?.SetCause(present, renewed);

    /// <summary>Off at once, without the hold time. It comes back at its next cause.</summary>
    public void Cut(OutputSettings output) => Find(output)?.Cut();

    /// <returns>False if no output has that name.</returns>
    public bool Test(string name, TimeSpan duration)
    {
        Output? output = Array.Find(outputs, output => output.Settings.Name == name);
        output?.Test(duration);
        return output is not null;
    }

    /// <summary>Waits until everything told so far has reached the hardware.</summary>
    public void WaitUntilServed(TimeSpan patience) => Served.Wait(patience > TimeSpan.Zero ? patience : TimeSpan.Zero);

    /// <summary>Writes "off" to every output, and releases the lines.</summary>
    public void Dispose()
    {
        Stop(outputs);
        outputs = [];
    }

    private static void Stop(Output[] leaving) => Task.WaitAll([.. leaving.Select(output => output.Stop())], Patience);

    private Output? Find(OutputSettings settings) => Array.Find(outputs, output => output.Settings.IsSameOutput(settings));
}
