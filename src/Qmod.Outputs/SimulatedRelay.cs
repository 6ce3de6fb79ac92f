namespace Qmod.Outputs;

/// <summary>A relay with no hardware. It starts open, and reports each time that it closes (true) or opens (false).</summary>
public sealed class SimulatedRelay(Action<bool> switched) : IOutputLine
{
    private bool closed;

    public void Drive(bool active)
    {
        if (active != closed)
            switched(closed = active);
    }

    public void Dispose()
    {
    }
}
