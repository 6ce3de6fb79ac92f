using System.Collections.Concurrent;

namespace Qmod.Capture.Tests;

internal sealed class PassingMemory : ICameraMemory
{
    private readonly ConcurrentDictionary<string, string> known = [];

    public string? Recall(string subject) => known.GetValueOrDefault(subject);

    public string Learn(string subject, string value) => known.GetOrAdd(subject, value);
}
