using System.Runtime.InteropServices;

namespace Qmod.Edge.Commands;

/// <summary>Turns the signals that would kill the process into a token, so that it can switch off or save first.</summary>
internal sealed class StopSignals : IDisposable
{
    // Never disposed of: a signal's handler may still be running when the registrations go.
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly bool drivesOutputs;

    /// <param name="drivesOutputs">Otherwise a second signal kills, for someone who will not wait.</param>
    /// <param name="alsoHangUp">Whether a closed terminal or SSH connection counts too.</param>
    public StopSignals(bool drivesOutputs = false, bool alsoHangUp = false)
    {
        this.drivesOutputs = drivesOutputs;
        PosixSignal[] signals = [PosixSignal.SIGTERM, PosixSignal.SIGINT, PosixSignal.SIGQUIT];
        signals = alsoHangUp ? [.. signals, PosixSignal.SIGHUP] : signals;
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Stop))];
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
    }

    private void Stop(PosixSignalContext signal)
    {
        signal.Cancel = drivesOutputs || !source.IsCancellationRequested;
        source.Cancel();
    }
}
