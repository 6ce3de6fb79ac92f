using Qmod.Outputs;

namespace Qmod.Service;

/// <summary>The switch that arms. Only its moving counts, so a reload does not undo a later command.</summary>
internal sealed class ArmInput(ArmKeeper arming, StateBoard state, ServiceOptions options) : IDisposable
{
    private InputSettings? settings;
    private IDisposable? input;
    private bool? lastLevel;

    public void Use(InputSettings? wanted)
    {
        if (wanted == settings)
            return;
        input?.Dispose();
        lastLevel = wanted?.Line == settings?.Line ? lastLevel : null;
        settings = wanted;
        if (wanted is null)
            Report(null);
        input = wanted is null ? null : options.OpenInput(wanted, Follow, Report, options.Clock);
    }

    public void Dispose() => input?.Dispose();

    private void Follow(bool active)
    {
        if (active != lastLevel)
            arming.Choose(active, "the arm input");
        lastLevel = active;
    }

    private void Report(string? problem) =>
        state.Report(FaultKind.Gpio, "arm input", problem is null ? null : $"{settings?.Line}: {problem}");
}
