using Qmod.Capture;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Only the running service is asked. A trial of our own would run the user's commands and ring their phone.</summary>
internal static class IntegrationChecks
{
    private const string Topic = "integration", Journal = "Check its settings, and see: journalctl -u 'qmod*'";

    public static IEnumerable<Finding> Run(ServiceConfiguration? configuration, ServiceStatus? status) =>
        status?.Integrations.Select(Judge) ?? (configuration?.Listeners ?? []).Select(settings =>
            Finding.Warning(Topic, $"{settings.Name} is not checked without the service", "Start the service, and look again."))
            .Concat(configuration?.Video is { } video ? [CheckEncoder(video)] : []);

    private static Finding CheckEncoder(VideoSettings video)
    {
        try
        {
            return Finding.Ok(Topic, $"video is encoded by {VideoEncoder.Find(new ServiceOptions().Ffmpeg).Path}");
        }
        catch (CaptureException error)
        {
            return video.IsRequired
                ? Finding.FromError(Topic, error.Message, Journal)
                : Finding.Ok(Topic, "there is no video, as there is no ffmpeg to encode it");
        }
    }

    private static Finding Judge(IntegrationStatus integration) => integration switch
    {
        { Name: CopySettings.Name } => CopyChecks.Judge(integration),
        { Name: VideoSettings.Name, Problem: { } problem } => Finding.FromError(Topic, problem, Journal),
        { Name: VideoSettings.Name, Dropped: > 0 } =>
            Finding.Warning(Topic, $"video works, but has lost {integration.Dropped} frames", "Lower video.size or video.fps."),
        { Problem: { } problem } => Finding.Problem(Topic, problem.TrimEnd('.'), Journal),
        { Dropped: > 0 } =>
            Finding.Warning(Topic, $"{integration.Name} works, but has dropped {integration.Dropped} notices", Journal),
        _ => Finding.Ok(Topic, $"{integration.Name} works"),
    };
}
