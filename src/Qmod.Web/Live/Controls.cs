using System.Net;
using Qmod.Service;

namespace Qmod.Web;

/// <param name="Seconds">For how long to disarm; 0 for good.</param>
/// <param name="Camera">Null for all.</param>
internal sealed record ArmRequest(bool Armed, double Seconds = 0, string? Camera = null);

/// <summary>Asks the services how they are, and arms them. One that is stuck holds up no other.</summary>
internal sealed class Controls(CameraSet cameras)
{
    private static readonly TimeSpan StatusPatience = TimeSpan.FromSeconds(1.5), ArmPatience = TimeSpan.FromSeconds(6);

    public Task<CameraState[]> States() =>
        Task.WhenAll(cameras.All.Select(camera => Await(camera, StatusPatience - camera.State.Waited, camera.State.Next())));

    public async Task<CameraState[]> Arm(ArmRequest wish)
    {
        ControlRequest request = wish switch
        {
            { Seconds: not (>= 0 and <= ArmTimer.LongestSeconds) } => throw new WebProblem(
                HttpStatusCode.BadRequest, $"seconds must be from 0 to {ArmTimer.LongestSeconds}, which is a year."),
            { Armed: true } => new ControlRequest(ControlAction.Arm),
            { Seconds: 0 } => new ControlRequest(ControlAction.Disarm),
            _ => new ControlRequest(ControlAction.DisarmFor, Seconds: wish.Seconds),
        };
        IReadOnlyList<ServedCamera> chosen = wish.Camera is null ? cameras.All : [cameras.Find(wish.Camera)];
        CameraState[] states = await Task.WhenAll(
            chosen.Select(camera => Await(camera, ArmPatience, OwnThread.Run(() => CameraState.After(request, camera.Source)))));

        bool isAnyOn = states.Any(state => !state.IsOff);
        string[] failures = [.. states.Where(state => state.Problem is not null && !(state.IsOff && isAnyOn))
            .Select(state => $"{(states.Length > 1 ? state.Name : "It")} may not be {(wish.Armed ? "armed" : "disarmed")}. "
                + state.Problem)];
        return failures is [] ? states : throw new WebProblem(HttpStatusCode.ServiceUnavailable, string.Join(' ', failures));
    }

    private static async Task<CameraState> Await(ServedCamera camera, TimeSpan patience, Task<CameraState> answer)
    {
        try
        {
            return await answer.WaitAsync(patience > TimeSpan.Zero ? patience : TimeSpan.Zero);
        }
        catch (TimeoutException)
        {
            return new CameraState(
                camera.Name, null, $"The service does not answer. See 'systemctl status {camera.Source.Unit}'.");
        }
    }
}
