using System.Text.Json;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <param name="Status">As <c>qmod status --json</c> prints it; null if there is a <paramref name="Problem"/>.</param>
/// <param name="IsOff">Its service neither runs nor starts at boot, which is the owner's choice.</param>
internal sealed record CameraState(string Name, JsonElement? Status, string? Problem = null, bool IsOff = false)
{
    /// <summary>Blocks until the service has answered, or has failed to.</summary>
    public static CameraState After(ControlRequest request, BoardCamera camera)
    {
        try
        {
            return new CameraState(camera.Name, JsonElement.Parse(camera.Service.Send(request).ToJson()));
        }
        catch (ControlException exception)
        {
            return new CameraState(camera.Name, null, exception.Message, !camera.IsEnabled && !File.Exists(camera.Socket));
        }
    }
}
