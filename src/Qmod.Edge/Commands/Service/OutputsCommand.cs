using System.Collections.Concurrent;
using System.CommandLine;
using Qmod.Outputs;
using Qmod.Outputs.Hardware;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>
/// Both subcommands go through the service when it runs, since it holds the lines, and to the hardware otherwise.
/// </summary>
internal static class OutputsCommand
{
    public static Command Create() =>
        new Command("outputs", "Test the relays and lamps, or switch them off.") { CreateTest(), CreateOff() }
        .WithExamples("qmod outputs test", "qmod outputs off");

    private static Command CreateTest()
    {
        Argument<string?> name = new("NAME")
        {
            Description = "The output to test. Default: each in turn.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<double> seconds = new("--seconds")
        {
            Description = "How long each stays on.",
            HelpName = "S",
            DefaultValueFactory = _ => 1,
        };
        Command command = new("test", "Switch outputs on for a moment. Whatever is wired to them will run.") { name, seconds };
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(seconds) is not (> 0 and <= ControlRequest.LongestTestSeconds))
                throw new UsageException($"--seconds must be above 0 and at most {ControlRequest.LongestTestSeconds}.");
            Test test =
                new(parsed.GetValue(name), TimeSpan.FromSeconds(parsed.GetValue(seconds)), parsed.InvocationConfiguration.Output);
            ControlClient client = locator.Client(parsed);
            if (client.IsServiceRunning)
                TestThroughService(client, test);
            else
                TestDirectly(locator.Configuration(parsed).Outputs, test);
        });
        return command.WithExamples("qmod outputs test", "qmod outputs test siren --seconds 0.2");
    }

    private static Command CreateOff()
    {
        Command command =
            new("off", "Switch every output off, as after a crash. A running service still answers the next alarm.");
        ServiceLocator locator = new(command);
        command.SetAction(parsed =>
        {
            ControlClient client = locator.Client(parsed, despiteNamedFile: true);
            int count = client.IsServiceRunning
                ? RequireWorking(client.Send(new ControlRequest(ControlAction.OutputsOff))).Outputs.Count
                : SwitchOffDirectly(DrivenLines.Read(client.Path), () => locator.InForce(parsed).Outputs);
            parsed.InvocationConfiguration.Output.WriteLine(
                count == 0 ? "No output is configured." : $"Outputs switched off: {count}.");
        });
        return command.WithExamples("qmod outputs off", "qmod outputs off --config ./qmod.toml");
    }

    private static void TestThroughService(ControlClient client, Test test) =>
        test.Run(client.Send(new ControlRequest(ControlAction.Status)).Outputs, name =>
            RequireWorking(client.Send(new ControlRequest(ControlAction.TestOutput, name, test.Duration.TotalSeconds)), name));

    private static void TestDirectly(IReadOnlyList<OutputSettings> outputs, Test test) => Drive(outputs, (bank, problems) =>
        test.Run([.. outputs.Select(output => OutputStatus.Of(output, on: false))], name =>
        {
            bank.Test(name, test.Duration);
            bank.WaitUntilServed(TimeSpan.FromSeconds(10));
            if (problems.TryGetValue(name, out string? problem))
                throw new CommandFailedException(problem);
        }));

    private static int SwitchOffDirectly(IReadOnlyList<OutputSettings> driven, Func<IReadOnlyList<OutputSettings>> configured)
    {
        // What the dead service really drove is all that can be on, whatever the file says by now.
        IReadOnlyList<OutputSettings> outputs = driven.Count > 0 ? driven : configured();
        Drive(outputs, (_, problems) =>
        {
            if (problems.Count > 0)
                throw new CommandFailedException(string.Join(" ", problems.Values));
        });
        return outputs.Count;
    }

    // Every line is driven to off before and after.
    private static void Drive(IReadOnlyList<OutputSettings> outputs, Action<OutputBank, IReadOnlyDictionary<string, string>> use)
    {
        ConcurrentDictionary<string, string> problems = [];
        using HardwareLines hardware = new();
        using OutputBank bank = new(hardware.Create, (output, problem) =>
        {
            if (problem is not null)
                problems[output.Name] = $"Output {output.Name}, {output.Line}: {problem}";
        }, TimeProvider.System);
        bank.Configure(outputs);
        use(bank, problems);
    }

    private static ServiceStatus RequireWorking(ServiceStatus status, string? name = null)
    {
        IEnumerable<string> names = name is null ? status.Outputs.Select(output => output.Name) : [name];
        Fault? broken = status.Faults.FirstOrDefault(fault => names.Select(Fault.SourceForOutput).Contains(fault.Source));
        return broken is null ? status : throw new CommandFailedException($"Fault ({broken.Source}): {broken.Message}");
    }

    private sealed record Test(string? Name, TimeSpan Duration, TextWriter Output)
    {
        public void Run(IReadOnlyList<OutputStatus> outputs, Action<string> switchOn)
        {
            if (outputs.Count == 0)
                throw new UsageException("No output is configured. Add an [[output]] section to the configuration.");
            OutputStatus[] chosen =
                [.. outputs.Where(output => Name is null || output.Name.Equals(Name, StringComparison.OrdinalIgnoreCase))];
            string names = string.Join(", ", outputs.Select(output => output.Name));
            if (chosen.Length == 0)
                throw new UsageException($"No output is named '{Name}'. Choose from: {names}.");

            using StopSignals stop = new(drivesOutputs: true, alsoHangUp: true);
            foreach (OutputStatus output in chosen)
            {
                switchOn(output.Name);
                Output.WriteLine($"{output.Name} ({output.Line}): on for {Duration.TotalSeconds} s");
                if (stop.Token.WaitHandle.WaitOne(Duration))
                    throw new OperationCanceledException();
            }
        }
    }
}
