namespace Qmod.Service;

/// <summary>Keeps the classifier running while it is switched on, and turns its troubles into a fault.</summary>
internal sealed class ClassifierKeeper(ServiceOptions options, StateBoard state) : IDisposable
{
    private volatile BackgroundLooker? looker;
    private volatile Namer? namer;
    private string? reported;

    public Task Drained => looker?.Drained ?? Task.CompletedTask;

    /// <summary>One that has failed is started afresh.</summary>
    /// <returns>Null while it is switched off.</returns>
    public Namer? Configure(bool isOn)
    {
        if (!isOn || looker?.Problem is not null)
            Dispose();
        return isOn ? namer ??= new Namer(looker = new BackgroundLooker(options.CreateClassifier)) : null;
    }

    /// <summary>Call often, from one thread.</summary>
    public void Tick(TimeSpan now)
    {
        string? problem = namer?.ProblemAt(now);
        if (problem != reported)
            state.Report(FaultKind.Classifier, "classifier", reported = problem);
    }

    public void Dispose()
    {
        namer?.Dispose();
        (looker, namer) = (null, null);
    }
}
