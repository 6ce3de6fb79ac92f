using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads the sections that connect qmod to other systems. Each is off until its main key is set.</summary>
internal static class IntegrationSections
{
    public static IEnumerable<IListenerSettings> Read(
        Section root, DeviceSection device, FilterReader filters, CameraInstance? instance)
    {
        IListenerSettings?[] listeners =
        [
            MqttSection.Read(root.Table("mqtt"), device, filters),
            .. CommandsSection.Read(root.Table("commands"), device.Name, filters),
            HttpSections.ReadWebhook(root.Table("webhook"), device, filters),
            HttpSections.ReadNtfy(root.Table("ntfy"), device, filters),
            HttpSections.ReadTelegram(root.Table("telegram"), device, filters),
            HttpSections.ReadHealthcheck(root.Table("healthcheck")),
            ReadMetrics(root.Table("prometheus"), device.Name, instance),
        ];
        return listeners.OfType<IListenerSettings>();
    }

    public static TimeSpan Timeout(this Section section) => section.Seconds("timeout", 0.1, 3600) ?? TimeSpan.FromSeconds(10);

    private static MetricsSettings? ReadMetrics(Section section, string device, CameraInstance? instance)
    {
        if (section.Path("file") is not { } file)
            return null;
        if (!file.EndsWith(".prom", StringComparison.Ordinal))
            section.Reject("file", "must end in .prom, or node_exporter will not read it.");
        return new MetricsSettings(instance?.Own(file) ?? file, device);
    }
}
