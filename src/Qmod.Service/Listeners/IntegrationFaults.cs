namespace Qmod.Service;

/// <summary>Makes a fault of each integration that goes on failing, so that the others tell of it.</summary>
/// <param name="statuses">Of all that are switched on.</param>
internal sealed class IntegrationFaults(StateBoard state, Func<IReadOnlyList<IntegrationStatus>> statuses)
{
    /// <summary>Wi-Fi that drops for a moment is no fault: what is sent meanwhile only waits.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(15), Interval = TimeSpan.FromSeconds(2);

    private Dictionary<string, TimeSpan> failingSince = [];
    private TimeSpan due;

    public static string SourceOf(string integration) => $"integration {integration}";

    /// <summary>Call often, from one thread.</summary>
    public void Tick(TimeSpan now)
    {
        if (now < due)
            return;
        due = now + Interval;
        IReadOnlyList<IntegrationStatus> all = statuses();
        if (failingSince.Count > 0 || all.Any(static each => !each.Healthy))
            Report([.. all.Where(each => !each.Healthy)], now);
    }

    private void Report(IntegrationStatus[] failing, TimeSpan now)
    {
        failingSince = failing.ToDictionary(each => each.Name, each => failingSince.GetValueOrDefault(each.Name, now));
        state.Replace(fault => fault.Kind == FaultKind.Integration, () =>
            from each in failing
            where now - failingSince[each.Name] >= Grace
            select new Fault(FaultKind.Integration, SourceOf(each.Name), WithoutName(each)));
    }

    /// <summary>The fault's source has the name already.</summary>
    private static string WithoutName(IntegrationStatus failing) => new[] { $"{failing.Name}: ", $"{failing.Name} at " }
        .Aggregate(failing.Problem!, (all, name) => all.StartsWith(name, StringComparison.Ordinal) ? all[name.Length..] : all);
}
