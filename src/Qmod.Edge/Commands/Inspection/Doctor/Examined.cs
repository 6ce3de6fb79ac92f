using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>What the doctor has learnt of one camera.</summary>
/// <param name="Configuration">Null if it is broken or not in use.</param>
internal sealed record Examined(BoardCamera Camera, ServiceConfiguration? Configuration, ServiceStatus? Status, bool IsStopped);
