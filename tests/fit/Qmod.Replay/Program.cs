// Plays labelled examples to the detector with given parameters, and writes down its features and alarms for fit.py.
using System.Text.Json;
using Qmod.Detection;
using Qmod.Replay;

if (args.Length != 1)
{
    Console.WriteLine(JsonSerializer.Serialize(new { cell = Features.OfCell, region = Features.OfRegion }));
    return;
}

Job[] jobs = JsonSerializer.Deserialize<Job[]>(File.ReadAllText(args[0]), JsonSerializerOptions.Web)!;
Parallel.ForEach(
    System.Collections.Concurrent.Partitioner.Create(jobs, loadBalance: true),
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    job => job.Run());
