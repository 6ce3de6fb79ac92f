namespace Qmod.Capture;

/// <summary>What has been learnt of cameras and must outlast a restart, so that another is not taken for the same.</summary>
/// <remarks>Safe from any thread, and it throws nothing.</remarks>
public interface ICameraMemory
{
    string? Recall(string subject);

    /// <summary>Keeps the value, unless one is known already.</summary>
    /// <returns>The one that stands.</returns>
    string Learn(string subject, string value);
}
