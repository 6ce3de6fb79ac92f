using Qmod.Integrations;
using Qmod.Outputs;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Finds what two cameras both claim and only one can have, as after a file has been copied.</summary>
internal static class SharingChecks
{
    private const string Topic = "cameras";

    public static IEnumerable<Finding> Run(IEnumerable<Examined> cameras, IEnumerable<ConfigurationProblem> misnamed)
    {
        ServiceConfiguration[] all = [.. cameras.Select(camera => camera.Configuration).OfType<ServiceConfiguration>()];
        IEnumerable<Finding> clashes =
            from first in all.Index()
            from second in all.Skip(first.Index + 1)
            from thing in InCommon(first.Item, second)
            select Finding.Problem(
                Topic, $"{first.Item.CameraName} and {second.CameraName} have the same {thing}", $"Change it in {second.File}.");
        return misnamed.Select(problem => Finding.FromError(Topic, $"{problem}", "Rename it.", Severity.Warning)).Concat(clashes);
    }

    private static IEnumerable<string> InCommon(ServiceConfiguration first, ServiceConfiguration second)
    {
        bool Both(Func<ServiceConfiguration, string?> read, Func<string, string?, bool> areSame) =>
            read(first) is { } one && areSame(one, read(second));
        if (Both(each => each.Camera.Source.StartsWith("/dev/", StringComparison.Ordinal) ? each.Camera.Source : null,
            FileIdentity.AreSame))
        {
            yield return "camera.source";
        }

        if (Both(each => each.Storage.SaveEvents ? each.Storage.Directory : null, FileIdentity.AreSame))
            yield return "storage.directory";
        if (Both(each => each.Socket ?? ControlSocket.ForClient, FileIdentity.AreSame))
            yield return "service.socket";
        if (Both(DeviceOf, string.Equals) || Both(each => each.Copy?.Remote, string.Equals))
            yield return "device.name";
        foreach (LineAddress line in GpioChecks.Lines(first).Intersect(GpioChecks.Lines(second)))
            yield return $"line, {line}";
    }

    private static string? DeviceOf(ServiceConfiguration configuration) => configuration.Listeners
        .Select(listener => (listener as MqttSettings)?.Device ?? (listener as MetricsSettings)?.Device)
        .OfType<string>().Select(DeviceName.Slug).FirstOrDefault();
}
