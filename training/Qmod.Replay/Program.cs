// Plays labelled examples to the detector with given parameters, for the fit. Without a plan, it says what the fit must know.
using System.Collections.Concurrent;
using System.Text.Json;
using Qmod.Detection;
using Qmod.Replay;

if (args is not [string path])
{
    Console.WriteLine(JsonSerializer.Serialize(new
    {
        cell_features = Features.OfCell,
        region_features = Features.OfRegion,
        cell_header = FeatureDump.CellHeader,
        region_header = FeatureDump.RegionHeader,
        unit_quantum = Qmod.Vision.Perceptron.UnitQuantum,
    }));
    return;
}

Plan plan = JsonSerializer.Deserialize<Plan>(File.ReadAllText(path), JsonSerializerOptions.Web)!;
Dictionary<string, FittedParameters> parameters = plan.Jobs.Select(job => job.Parameters).Distinct()
    .ToDictionary(file => file, file => FittedParameters.Parse(File.ReadAllBytes(file)));
Parallel.ForEach(
    Partitioner.Create(plan.Jobs, loadBalance: true),
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    job => job.Run(parameters[job.Parameters], plan.Labels));
